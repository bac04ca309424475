using System.Text;
using Microsoft.OpenApi;
using RoadRisk.Pipeline.Stores;

namespace RoadRisk.Pipeline.Api;

/// <summary>The OpenAPI document, made from the routes and their records so that it cannot drift from them.</summary>
internal sealed class OpenApi
{
    /// <summary>Every parameter that a route's template may name.</summary>
    private static readonly Parameter[] PathParameters =
    [
        new("study", "The study's id. A name of lower-case letters, digits and hyphens is its own id."),
        new("run", $"The run's id, or {RunHandlers.Latest}."),
        new("name", "Such as hotspots.csv or summary.json."),
    ];

    private readonly OpenApiDocument document = new()
    {
        Info = new OpenApiInfo
        {
            Title = "RoadRisk",
            Version = "1",
            Description =
                $"Upload crash data, and read forecasts. An upload may be {ApiLimits.UploadMegabytes} MB, "
                + $"and an instance takes {ApiLimits.RequestsPerSecond} requests a second.",
        },
    };

    private OpenApi(Route[] routes)
    {
        // Either is enough.
        document.Security =
        [
            AddKey("header", ParameterLocation.Header, name: "x-functions-key"),
            AddKey("query", ParameterLocation.Query, name: "code"),
        ];

        var replies = routes.Select(route => route.Returns).OfType<Type>().Append(typeof(Problem));
        foreach (var reply in replies.Distinct())
        {
            document.AddComponent(reply.Name, ReplySchema.Of(reply, document));
        }

        foreach (var routesOfPath in routes.GroupBy(route => route.Template))
        {
            var operations = routesOfPath.ToDictionary(route => HttpMethod.Parse(route.Method), OperationOf);
            document.Paths.Add(routesOfPath.Key, new OpenApiPathItem { Operations = operations });
        }
    }

    /// <summary>The document as JSON. Bytes come back so that Microsoft.OpenApi is loaded only by this call.</summary>
    public static byte[] Describe(Route[] routes)
    {
        using var json = new StringWriter();
        var writer = new OpenApiJsonWriter(json, new OpenApiJsonWriterSettings { Terse = true });
        new OpenApi(routes).document.SerializeAsV31(writer);
        return Encoding.UTF8.GetBytes(json.ToString());
    }

    private static List<IOpenApiParameter> ParametersOf(Route route)
    {
        var inPath = PathParameters.Where(parameter => route.Template.Contains("{" + parameter.Name + "}"));
        return
        [
            .. inPath.Select(parameter => ParameterOf(parameter, ParameterLocation.Path)),
            .. route.Query.Select(parameter => ParameterOf(parameter, ParameterLocation.Query)),
        ];
    }

    private static OpenApiParameter ParameterOf(Parameter parameter, ParameterLocation place) =>
        new()
        {
            Name = parameter.Name,
            In = place,
            Required = parameter.IsRequired || place == ParameterLocation.Path,
            Description = parameter.Description,
            Schema = new OpenApiSchema { Type = parameter.IsWhole ? JsonSchemaType.Integer : JsonSchemaType.String },
        };

    private static OpenApiRequestBody FileBody() =>
        new()
        {
            Required = true,
            Content = new Dictionary<string, IOpenApiMediaType> { [MediaTypes.Bytes] = new OpenApiMediaType() },
        };

    /// <summary>Declares one place where the key may be sent, and returns the requirement that it meets.</summary>
    private OpenApiSecurityRequirement AddKey(string id, ParameterLocation place, string name)
    {
        var scheme = new OpenApiSecurityScheme
        {
            Type = SecuritySchemeType.ApiKey,
            In = place,
            Name = name,
        };
        document.AddComponent(id, scheme);
        return new OpenApiSecurityRequirement { [new OpenApiSecuritySchemeReference(id, document)] = [] };
    }

    private OpenApiOperation OperationOf(Route route) =>
        new()
        {
            OperationId = route.Id,
            Summary = route.Summary,
            Parameters = ParametersOf(route),
            RequestBody = route.TakesFile ? FileBody() : null,
            Responses = new OpenApiResponses { [$"{route.Status}"] = SuccessOf(route), ["default"] = Failure() },
        };

    private OpenApiResponse SuccessOf(Route route)
    {
        var content = new Dictionary<string, IOpenApiMediaType>();
        foreach (var media in route.Media)
        {
            content[media] = new OpenApiMediaType();
        }

        if (route.Returns is not null)
        {
            content[MediaTypes.Json] = JsonOf(route.Returns);
        }

        return new OpenApiResponse { Description = "Success.", Content = content };
    }

    private OpenApiResponse Failure() =>
        new()
        {
            Description = "What went wrong, and what to do.",
            Content = new Dictionary<string, IOpenApiMediaType> { [ApiResponse.ProblemType] = JsonOf(typeof(Problem)) },
        };

    private OpenApiMediaType JsonOf(Type reply) => new() { Schema = new OpenApiSchemaReference(reply.Name, document) };
}
