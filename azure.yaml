name: roadrisk
services:
  pipeline:
    project: src/Functions
    language: dotnet
    host: function
# Event Grid needs a key that exists only once the app's code is running, so the subscription comes from a second pass.
hooks:
  postdeploy:
    posix:
      shell: sh
      run: azd env set ROADRISK_APP_DEPLOYED true && azd provision --no-prompt
    windows:
      shell: pwsh
      run: azd env set ROADRISK_APP_DEPLOYED true && azd provision --no-prompt
  postdown:
    posix:
      shell: sh
      run: azd env set ROADRISK_APP_DEPLOYED false
    windows:
      shell: pwsh
      run: azd env set ROADRISK_APP_DEPLOYED false
