using System.Text;

namespace Pdes.Analyzers.Tests.Api;

/// <summary>Makes docs/api.md from the signatures and doc comments of the built libraries.</summary>
static class ApiPage
{
    public const string Command = "dotnet test tests/Pdes.Analyzers.Tests -c Release --filter Name=Write_the_api_page";

    static readonly string[] Assemblies = ["Pdes.Core", "Pdes.Hosting", "Pdes.Networks", "Pdes.Routines"];

    static readonly SymbolDisplayFormat Signature = new(
        typeQualificationStyle: SymbolDisplayTypeQualificationStyle.NameAndContainingTypes,
        genericsOptions: SymbolDisplayGenericsOptions.IncludeTypeParameters,
        memberOptions: SymbolDisplayMemberOptions.IncludeParameters | SymbolDisplayMemberOptions.IncludeType
            | SymbolDisplayMemberOptions.IncludeRef | SymbolDisplayMemberOptions.IncludeModifiers
            | SymbolDisplayMemberOptions.IncludeConstantValue,
        delegateStyle: SymbolDisplayDelegateStyle.NameOnly,
        extensionMethodStyle: SymbolDisplayExtensionMethodStyle.StaticMethod,
        parameterOptions: SymbolDisplayParameterOptions.IncludeType | SymbolDisplayParameterOptions.IncludeName
            | SymbolDisplayParameterOptions.IncludeModifiers | SymbolDisplayParameterOptions.IncludeDefaultValue
            | SymbolDisplayParameterOptions.IncludeExtensionThis,
        propertyStyle: SymbolDisplayPropertyStyle.NameOnly,
        miscellaneousOptions: SymbolDisplayMiscellaneousOptions.UseSpecialTypes
            | SymbolDisplayMiscellaneousOptions.IncludeNullableReferenceTypeModifier
            | SymbolDisplayMiscellaneousOptions.AllowDefaultLiteral);

    static readonly SymbolDisplayFormat Declaration = Signature
        .AddGenericsOptions(SymbolDisplayGenericsOptions.IncludeTypeConstraints)
        .AddKindOptions(SymbolDisplayKindOptions.IncludeTypeKeyword);

    public static string Make()
    {
        var comments = new DocComments(Assemblies);
        var spaces = Snippet.Empty.SourceModule.ReferencedAssemblySymbols
            .Where(assembly => Assemblies.Contains(assembly.Name))
            .SelectMany(assembly => TypesIn(assembly.GlobalNamespace))
            .Where(type => !type.GetAttributes().Any(mark => mark.AttributeClass?.Name == "EditorBrowsableAttribute"))
            .OrderBy(type => type.ContainingNamespace.ToDisplayString(), StringComparer.Ordinal)
            .ThenBy(type => type.ToDisplayString(Signature), StringComparer.Ordinal)
            .GroupBy(type => type.ContainingNamespace.ToDisplayString());

        var page = new StringBuilder("# API reference\n\n");
        page.Append("The public types of `Pdes.Core`, `Pdes.Hosting`, `Pdes.Networks` and `Pdes.Routines`. ");
        page.Append("[Writing a model](tutorials/own-model.md) shows them in ");
        page.Append("use. This page is made from the doc comments, by\n\n    " + Command + "\n");
        foreach (var space in spaces)
        {
            page.Append("\n## " + space.Key + "\n");
            foreach (INamedTypeSymbol type in space) page.Append(Section(type, comments));
        }

        return page.ToString();
    }

    static string Section(INamedTypeSymbol type, DocComments comments)
    {
        string[] bases =
        [
            .. type.Interfaces.Prepend(type.BaseType).OfType<INamedTypeSymbol>()
                .Where(role => IsVisible(role) && role.SpecialType == SpecialType.None && role.Name != "IEquatable")
                .Select(role => $"`{role.ToDisplayString(Signature)}`"),
        ];
        string kinds = bases.Length == 0 ? "" : $", a kind of {string.Join(" and ", bases)}";
        string summary = comments.Of(type);
        string about = $"`{type.ToDisplayString(Declaration)}`{kinds}. {summary}".TrimEnd();
        string members = string.Concat(type.GetMembers().Where(IsListed).Select(Line));
        string heading = DocComments.NameOf(type).Replace("<", "&lt;", StringComparison.Ordinal);
        return $"\n### {heading}\n\n{about}\n\n{members}".TrimEnd() + "\n";

        // A primary constructor has its type's comment.
        string Line(ISymbol member)
        {
            string own = comments.Of(member);
            return $"- `{Shown(member)}` {(own == summary ? "" : own)}".TrimEnd() + "\n";
        }
    }

    static string Shown(ISymbol member)
    {
        string access = member.DeclaredAccessibility == Accessibility.Public ? "" : "protected ";
        string setter = member is IPropertySymbol { SetMethod: { } set } && IsVisible(set)
            ? (set.IsInitOnly ? " { get; init; }" : " { get; set; }")
            : "";
        return access + member.ToDisplayString(Signature) + setter;
    }

    static IEnumerable<INamedTypeSymbol> TypesIn(INamespaceOrTypeSymbol container) =>
        container.GetMembers().SelectMany(member => member switch
        {
            INamespaceSymbol space => TypesIn(space),
            INamedTypeSymbol type when IsVisible(type) => TypesIn(type).Prepend(type),
            _ => [],
        });

    /// <summary>Leaves out accessors, and what the compiler writes for a record, a struct or a delegate.</summary>
    static bool IsListed(ISymbol member) => IsVisible(member) && member switch
    {
        INamedTypeSymbol or IMethodSymbol { AssociatedSymbol: not null } or { IsImplicitlyDeclared: true } => false,
        { ContainingType.TypeKind: TypeKind.Delegate } => member.Name == "Invoke",
        IMethodSymbol { MethodKind: MethodKind.Constructor, Parameters: [], ContainingType.IsValueType: true } => false,
        _ => member.GetAttributes().All(attribute => attribute.AttributeClass?.Name != "CompilerGeneratedAttribute"),
    };

    static bool IsVisible(ISymbol symbol) =>
        symbol.DeclaredAccessibility
            is Accessibility.Public or Accessibility.Protected or Accessibility.ProtectedOrInternal;
}
