name: roadrisk
services:
  pipeline:
    project: src/Functions
    language: dotnet
    host: function
# Event Grid needs a key that exists only once the app's code is running, and the job needs its image, so both come from a second pass.
hooks:
  postdeploy:
    posix:
      shell: sh
      run: >-
        az acr build --subscription "$AZURE_SUBSCRIPTION_ID" --registry "$ROADRISK_REGISTRY" --image "trainer:$ROADRISK_TRAINER_TARGET" --target "$ROADRISK_TRAINER_TARGET" --file src/Trainer/Dockerfile .
        && azd env set ROADRISK_APP_DEPLOYED true && azd provision --no-prompt
    windows:
      shell: pwsh
      run: >-
        az acr build --subscription $env:AZURE_SUBSCRIPTION_ID --registry $env:ROADRISK_REGISTRY --image "trainer:$env:ROADRISK_TRAINER_TARGET" --target $env:ROADRISK_TRAINER_TARGET --file src/Trainer/Dockerfile .
        && azd env set ROADRISK_APP_DEPLOYED true && azd provision --no-prompt
  postdown:
    posix:
      shell: sh
      run: azd env set ROADRISK_APP_DEPLOYED false
    windows:
      shell: pwsh
      run: azd env set ROADRISK_APP_DEPLOYED false
