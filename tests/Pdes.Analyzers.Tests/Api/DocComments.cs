using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace Pdes.Analyzers.Tests.Api;

/// <summary>The doc comments that the build wrote beside some assemblies, as Markdown.</summary>
sealed partial class DocComments(IEnumerable<string> assemblies)
{
    readonly Dictionary<string, XElement> comments = assemblies
        .Select(name => Path.Combine(AppContext.BaseDirectory, name + ".xml"))
        .Select(path => XDocument.Load(path, LoadOptions.PreserveWhitespace))
        .SelectMany(file => file.Descendants("member"))
        .DistinctBy(Name)
        .ToDictionary(Name);

    /// <summary>One line, which is empty if the symbol has no comment.</summary>
    public string Of(ISymbol symbol)
    {
        IEnumerable<XElement> parts = Find(symbol)?.Elements() ?? [];
        return Spaces().Replace(string.Join(' ', parts.Select(Section)), " ").Trim();
    }

    /// <summary>With its type parameters only where another type has the same name.</summary>
    public static string NameOf(ISymbol symbol) =>
        symbol is INamedTypeSymbol { Arity: > 0 } type && type.ContainingNamespace.GetTypeMembers(type.Name).Length > 1
            ? $"{type.Name}<{string.Join(", ", type.TypeParameters)}>"
            : symbol.Name;

    XElement? Find(ISymbol? symbol)
    {
        XElement? comment = comments.GetValueOrDefault(symbol?.OriginalDefinition.GetDocumentationCommentId() ?? "");
        if (comment?.Element("inheritdoc") is not { } inherited) return comment;
        return Find(Target(inherited) ?? Base(symbol!));
    }

    static ISymbol? Base(ISymbol symbol) =>
        (symbol as IMethodSymbol)?.OverriddenMethod
        ?? (symbol as IPropertySymbol)?.OverriddenProperty
        ?? (symbol as INamedTypeSymbol)?.BaseType
        ?? symbol.ContainingType.AllInterfaces.SelectMany(role => role.GetMembers(symbol.Name)).FirstOrDefault(member =>
            symbol.Is(symbol.ContainingType.FindImplementationForInterfaceMember(member)));

    static ISymbol? Target(XElement link) => link.Attribute("cref") is { } id
        ? DocumentationCommentId.GetFirstSymbolForDeclarationId(id.Value, Snippet.Empty)
        : null;

    static string Section(XElement section) => section.Name.LocalName switch
    {
        "param" or "typeparam" => $"`{Name(section)}`: {Text(section)}",
        "returns" => $"Returns: {Text(section)}",
        "exception" => $"Throws `{Target(section)?.Name}`: {Text(section)}",
        _ => Text(section),
    };

    static string Text(XElement element) => string.Concat(element.Nodes().Select(node => node switch
    {
        XText text => text.Value.Replace("<", "&lt;", StringComparison.Ordinal),
        XElement { Name.LocalName: "c" or "code" } code => $"`{code.Value.Trim()}`",
        XElement { Name.LocalName: "paramref" or "typeparamref" } parameter => $"`{Name(parameter)}`",
        XElement { Name.LocalName: "see", IsEmpty: true } link =>
            $"`{(Target(link) is { } target ? NameOf(target) : link.FirstAttribute?.Value)}`",
        XElement other => Text(other),
        _ => "",
    }));

    static string Name(XElement element) => element.Attribute("name")!.Value;

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}
