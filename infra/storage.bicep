param name string
param location string
param tags object
param drawsKeptDays int

resource account 'Microsoft.Storage/storageAccounts@2024-01-01' = {
  name: name
  location: location
  tags: tags
  kind: 'StorageV2'
  sku: { name: 'Standard_LRS' }
  properties: {
    allowBlobPublicAccess: false
    allowSharedKeyAccess: false
    defaultToOAuthAuthentication: true
    minimumTlsVersion: 'TLS1_2'
    supportsHttpsTrafficOnly: true
  }

  resource blobs 'blobServices' = {
    name: 'default'
    properties: {
      containerDeleteRetentionPolicy: { enabled: true, days: 7 }
    }

    resource containers 'containers' = [for container in ['uploads', 'runs', 'deployments']: { name: container }]
  }

  resource retention 'managementPolicies' = {
    name: 'default'
    properties: {
      policy: {
        rules: [
          {
            name: 'deleteOldDraws'
            type: 'Lifecycle'
            enabled: true
            definition: {
              filters: {
                blobTypes: ['blockBlob']
                prefixMatch: ['runs/']
                blobIndexMatch: [{ name: 'kind', op: '==', value: 'draws' }]
              }
              actions: {
                baseBlob: { delete: { daysAfterModificationGreaterThan: drawsKeptDays } }
              }
            }
          }
        ]
      }
    }
  }
}

output name string = account.name
