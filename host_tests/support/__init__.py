"""What the tests share: seeded cases, independent computations, runtimes and peers."""
