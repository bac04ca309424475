targetScope = 'subscription'

@description('Names the resource group, and makes the other names unique.')
@minLength(1)
@maxLength(64)
param environmentName string

@description('A region that offers Flex Consumption.')
param location string

@description('A user, group or app that may upload files and read results in storage. Empty for none.')
param analystId string = ''

@description('The app\'s code is running and the trainer\'s image is built, so Event Grid and the job can point at them. azure.yaml sets this.')
param appDeployed bool = false

@description('When rankings refresh: six fields, in UTC.')
param annualSchedule string

@description('When forecasts refresh: six fields, in UTC.')
param monthlySchedule string

@description('How long a study\'s files must be still before it runs.')
@minValue(0)
@maxValue(3600)
param quietSeconds int

@description('How long posterior draws are kept. Tables and reports are kept for good.')
@minValue(7)
param drawsKeptDays int

@description('The most instances that the app scales out to.')
@minValue(1)
@maxValue(1000)
param maxInstances int

@description('What trains the road network. gpu needs quota for serverless T4 GPUs in the region.')
@allowed(['gpu', 'cpu'])
param trainerCompute string

var token = uniqueString(subscription().id, environmentName, location)
var tags = { 'azd-env-name': environmentName }

resource group 'Microsoft.Resources/resourceGroups@2024-11-01' = {
  name: 'rg-${environmentName}'
  location: location
  tags: tags
}

module storage 'storage.bicep' = {
  scope: group
  params: { name: 'st${token}', location: location, tags: tags, drawsKeptDays: drawsKeptDays }
}

module monitoring 'monitoring.bicep' = {
  scope: group
  params: { token: token, location: location, tags: tags }
}

module access 'access.bicep' = {
  scope: group
  params: {
    name: 'id-${token}'
    location: location
    tags: tags
    storageName: storage.outputs.name
    insightsName: monitoring.outputs.insightsName
    analystId: analystId
  }
}

module trainer 'trainer.bicep' = {
  scope: group
  params: {
    token: token
    location: location
    tags: tags
    storageName: storage.outputs.name
    workspaceId: monitoring.outputs.workspaceId
    appIdentityName: access.outputs.identityName
    hasGpu: trainerCompute == 'gpu'
    hasImage: appDeployed
  }
}

module app 'app.bicep' = {
  scope: group
  params: {
    token: token
    location: location
    tags: tags
    identityName: access.outputs.identityName
    storageName: storage.outputs.name
    insightsName: monitoring.outputs.insightsName
    annualSchedule: annualSchedule
    monthlySchedule: monthlySchedule
    quietSeconds: quietSeconds
    maxInstances: maxInstances
    trainerJob: trainer.outputs.jobUrl
  }
}

module uploadEvents 'upload-events.bicep' = if (appDeployed) {
  scope: group
  params: { location: location, tags: tags, storageName: storage.outputs.name, appName: app.outputs.name }
}

output AZURE_RESOURCE_GROUP string = group.name
output ROADRISK_STORAGE_ACCOUNT string = storage.outputs.name
output ROADRISK_REGISTRY string = trainer.outputs.registryName
output ROADRISK_TRAINER_TARGET string = trainer.outputs.target
output ROADRISK_APP string = app.outputs.name
output ROADRISK_URL string = app.outputs.url
