using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Rendering;

namespace RoadRisk.Reports.Pages;

/// <summary>
/// A .razor file that takes its data through an internal constructor, and is placed in another as <c>@template</c>.
/// Razor makes every class public, and a component's parameters must be public too, so a component cannot take a
/// result. Pieces that need only text and numbers are ordinary components, such as <see cref="PlainTable"/>.
/// </summary>
public abstract class Template
{
    private protected Template() { }

    public static implicit operator RenderFragment(Template template) => template.BuildRenderTree;

    /// <summary>Razor overrides this with the file's markup.</summary>
    protected virtual void BuildRenderTree(RenderTreeBuilder builder) { }
}
