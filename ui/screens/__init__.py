"""The screens. Each is an `async def` that takes the App."""
