// Reads the collector's whole tree with node-opcua, tries to change it, and prints what it met.
// Arguments: the endpoint, a folder for its own files, and for encryption a certificate and a key.
import * as opcua from "node-opcua-client";
import { OPCUACertificateManager } from "node-opcua-certificate-manager";

const [endpoint, rootFolder, certificateFile, privateKeyFile] = process.argv.slice(2);
const secured = certificateFile && { certificateFile, privateKeyFile,
  securityMode: opcua.MessageSecurityMode.SignAndEncrypt, securityPolicy: opcua.SecurityPolicy.Basic256Sha256 };
const client = opcua.OPCUAClient.create({
  applicationUri: "urn:test:client", connectionStrategy: { maxRetry: 0 }, endpointMustExist: false, ...secured,
  clientCertificateManager: new OPCUACertificateManager({ rootFolder, automaticallyAcceptUnknownCertificate: true }),
});

async function tree(session, nodeId) {
  const { references } = await session.browse({ nodeId, referenceTypeId: "HierarchicalReferences", includeSubtypes: true, resultMask: 63 });
  const found = {};
  await Promise.all(references.map(async ({ nodeId, nodeClass, browseName }) => {
    found[browseName.name] = await (nodeClass === opcua.NodeClass.Variable ? variable : tree)(session, nodeId);
  }));
  return found;
}

async function variable(session, nodeId) {
  const { value, statusCode, sourceTimestamp } = await session.read({ nodeId });
  const unit = (await tree(session, nodeId)).EngineeringUnits?.value;
  return { id: nodeId.toString(), value: value.value, status: statusCode.name, time: sourceTimestamp, unit };
}

const outcome = attempt => attempt.then(result => result.name ?? "done", error => error.message);
let told;
try {
  await client.connect(endpoint);
  const session = await client.createSession();
  const namespace = (await session.readNamespaceArray()).indexOf("urn:tankpanel:fleet");
  const sites = await tree(session, `ns=${namespace};s=sites`);
  const nodeId = Object.values(Object.values(sites)[0])[0].gross_kg.id;
  told = {
    sites,
    write: await outcome(session.write({ nodeId, attributeId: opcua.AttributeIds.Value, value: { value: { dataType: "Double", value: 1 } } })),
    admin: await outcome(client.createSession({ type: opcua.UserTokenType.UserName, userName: "admin", password: "" })),
  };
} catch (error) {
  told = { refused: error.message };
}
console.log("\n" + JSON.stringify(told));
await client.disconnect();
process.exit(0);
