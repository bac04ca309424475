using System.Collections.Concurrent;
using System.Reflection;
using RoadRisk.Pipeline.Studies;

namespace RoadRisk.Pipeline.Options;

/// <summary>Finds the options that a settings record declares with <see cref="OptionAttribute"/>.</summary>
internal static class DeclaredOptions
{
    private static readonly ConcurrentDictionary<Type, DeclaredOption[]> Known = new();

    /// <summary>Those of <see cref="AnalysisSettings"/>, before any analysis has overridden or ignored one.</summary>
    public static IReadOnlyList<DeclaredOption> Shared => Of(typeof(SharedSettings));

    /// <summary>The record's own options in the order of its source, and then those that it inherits.</summary>
    public static IReadOnlyList<DeclaredOption> Of(Type settings) => Known.GetOrAdd(settings, Read);

    /// <param name="property">The name of a property of <see cref="AnalysisSettings"/>.</param>
    public static DeclaredOption SharedNamed(string property) =>
        Shared.Single(option => option.Property.Name == property);

    private static DeclaredOption[] Read(Type settings)
    {
        var defaults = Activator.CreateInstance(settings) ?? throw new ArgumentException($"{settings} is no record.");
        var ignored = settings.GetCustomAttribute<IgnoresAttribute>()?.Properties ?? [];

        var options = new List<DeclaredOption>();
        foreach (var property in settings.GetProperties())
        {
            if (property.GetCustomAttribute<OptionAttribute>(inherit: false) is { } declaration)
            {
                options.Add(new DeclaredOption(property, declaration, defaults, ignored.Contains(property.Name)));
            }
        }

        return [.. options];
    }

    /// <summary>Defaults are read from an instance, which the abstract record cannot have.</summary>
    private sealed record SharedSettings : AnalysisSettings;
}
