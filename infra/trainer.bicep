param token string
param location string
param tags object
param storageName string
param workspaceId string
param appIdentityName string
param hasGpu bool
param hasImage bool

var roles = {
  acrPull: '7f951dda-4ed3-4680-a7ca-43fe172d538d'
  // Owner, since tagging draws for the retention rule takes it.
  blobDataOwner: 'b7e6dc6d-f1e8-4753-8033-0f276bb0955b'
  jobsOperator: 'b9a307c4-5aa3-4b52-ba60-2b17c136cd7b'
  reader: 'acdd72a7-3385-48ef-bd42-f606fba81ae7'
}
var jobName = 'trainer-${token}'
var target = hasGpu ? 'cuda' : 'cpu'

resource storage 'Microsoft.Storage/storageAccounts@2024-01-01' existing = {
  name: storageName

  resource blobs 'blobServices' existing = {
    name: 'default'

    resource runs 'containers' existing = {
      name: 'runs'
    }
  }
}

resource appIdentity 'Microsoft.ManagedIdentity/userAssignedIdentities@2024-11-30' existing = {
  name: appIdentityName
}

resource identity 'Microsoft.ManagedIdentity/userAssignedIdentities@2024-11-30' = {
  name: 'id-${jobName}'
  location: location
  tags: tags
}

resource registry 'Microsoft.ContainerRegistry/registries@2025-04-01' = {
  name: 'registry${token}'
  location: location
  tags: tags
  sku: { name: 'Basic' }
  properties: { adminUserEnabled: false }
}

resource pull 'Microsoft.Authorization/roleAssignments@2022-04-01' = {
  name: guid(registry.id, identity.id, roles.acrPull)
  scope: registry
  properties: {
    principalId: identity.properties.principalId
    principalType: 'ServicePrincipal'
    roleDefinitionId: subscriptionResourceId('Microsoft.Authorization/roleDefinitions', roles.acrPull)
  }
}

resource runs 'Microsoft.Authorization/roleAssignments@2022-04-01' = {
  name: guid(storage.id, identity.id, roles.blobDataOwner)
  scope: storage::blobs::runs
  properties: {
    principalId: identity.properties.principalId
    principalType: 'ServicePrincipal'
    roleDefinitionId: subscriptionResourceId('Microsoft.Authorization/roleDefinitions', roles.blobDataOwner)
  }
}

resource jobs 'Microsoft.App/managedEnvironments@2025-07-01' = {
  name: 'jobs-${token}'
  location: location
  tags: tags
  properties: {
    // Through a diagnostic setting, since sending straight to the workspace takes its key.
    appLogsConfiguration: { destination: 'azure-monitor' }
    workloadProfiles: concat(
      [{ name: 'Consumption', workloadProfileType: 'Consumption' }],
      hasGpu ? [{ name: 'gpu', workloadProfileType: 'Consumption-GPU-NC8as-T4' }] : []
    )
  }
}

resource logs 'Microsoft.Insights/diagnosticSettings@2021-05-01-preview' = {
  name: 'logs'
  scope: jobs
  properties: { workspaceId: workspaceId, logs: [{ categoryGroup: 'allLogs', enabled: true }] }
}

resource job 'Microsoft.App/jobs@2025-07-01' = if (hasImage) {
  name: jobName
  location: location
  tags: tags
  identity: { type: 'UserAssigned', userAssignedIdentities: { '${identity.id}': {} } }
  dependsOn: [pull, runs]
  properties: {
    environmentId: jobs.id
    workloadProfileName: hasGpu ? 'gpu' : 'Consumption'
    configuration: {
      triggerType: 'Manual'
      manualTriggerConfig: { parallelism: 1, replicaCompletionCount: 1 }
      // Just over the longest deadline. The orchestration does the retrying.
      replicaTimeout: 15000
      replicaRetryLimit: 0
      registries: [{ server: registry.properties.loginServer, identity: identity.id }]
    }
    template: {
      containers: [
        {
          name: 'trainer'
          image: '${registry.properties.loginServer}/trainer:${target}'
          resources: hasGpu ? { cpu: 8, memory: '56Gi' } : { cpu: 4, memory: '8Gi' }
          env: [
            { name: 'AZURE_CLIENT_ID', value: identity.properties.clientId }
            { name: 'ROADRISK_BLOB_URI', value: storage.properties.primaryEndpoints.blob }
            { name: 'ROADRISK_DEVICE', value: target }
          ]
        }
      ]
    }
  }
}

// Reader is for listing the executions, which is how a retry avoids a second start.
resource operate 'Microsoft.Authorization/roleAssignments@2022-04-01' = [
  for role in [roles.jobsOperator, roles.reader]: if (hasImage) {
    name: guid(jobName, appIdentity.id, role)
    scope: job
    properties: {
      principalId: appIdentity.properties.principalId
      principalType: 'ServicePrincipal'
      roleDefinitionId: subscriptionResourceId('Microsoft.Authorization/roleDefinitions', role)
    }
  }
]

output jobUrl string = uri(environment().resourceManager, resourceId('Microsoft.App/jobs', jobName))
output registryName string = registry.name
output target string = target
