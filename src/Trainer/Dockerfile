# From the repository's root: docker build -f src/Trainer/Dockerfile --target cpu .   (or --target cuda)
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS source
ENV DOTNET_CLI_TELEMETRY_OPTOUT=1
WORKDIR /source
COPY global.json Directory.*.props .editorconfig ./
COPY src src

FROM source AS build-cpu
RUN dotnet publish src/Trainer -r linux-x64 --no-self-contained -o /app

FROM source AS build-cuda
RUN dotnet publish src/Trainer -r linux-x64 --no-self-contained -p:Torch=cuda -o /app

# Ubuntu 24.04's C++ library is new enough for TorchSharp as it is shipped.
FROM mcr.microsoft.com/dotnet/runtime:10.0-noble AS runtime
WORKDIR /app
USER app
ENTRYPOINT ["/app/roadrisk-trainer"]

# libtorch's package carries the CUDA libraries, and the host supplies the driver.
FROM runtime AS cuda
ENV NVIDIA_VISIBLE_DEVICES=all NVIDIA_DRIVER_CAPABILITIES=compute,utility
COPY --from=build-cuda /app .

FROM runtime AS cpu
COPY --from=build-cpu /app .
