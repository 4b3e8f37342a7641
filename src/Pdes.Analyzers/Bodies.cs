using System.Collections.Concurrent;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Pdes.Analyzers;

/// <summary>
/// The code of this compilation's methods, bound on demand. Gathering it at the end of the compilation would be
/// cheaper, but editors do not show what is reported then.
/// </summary>
sealed class Bodies(Compilation compilation)
{
    readonly ConcurrentDictionary<SyntaxTree, SemanticModel> models = new();
    readonly ConcurrentDictionary<IMethodSymbol, IOperation[]> bodies = new(SymbolEqualityComparer.Default);

    public IEnumerable<IMethodSymbol> Methods => MethodsIn(compilation.Assembly.GlobalNamespace);

    /// <summary>All of a method's operations, or none if its source is not here.</summary>
    public IOperation[] Of(IMethodSymbol? method) =>
        method is null ? [] : bodies.GetOrAdd(method.OriginalDefinition, Bind);

    /// <summary>The body of a method, or of the one that has this parameter.</summary>
    public IOperation[] Around(ISymbol subject) =>
        Of(subject as IMethodSymbol ?? subject.ContainingSymbol as IMethodSymbol);

    IOperation[] Bind(IMethodSymbol method)
    {
        SyntaxNode? syntax = (method.PartialImplementationPart ?? method).DeclaringSyntaxReferences
            .FirstOrDefault()?.GetSyntax();
        if (syntax is null or TypeDeclarationSyntax || !compilation.ContainsSyntaxTree(syntax.SyntaxTree)) return [];
        SemanticModel model = models.GetOrAdd(syntax.SyntaxTree, tree => compilation.GetSemanticModel(tree));
        return [.. model.GetOperation(syntax).DescendantsAndSelf()];
    }

    static IEnumerable<IMethodSymbol> MethodsIn(INamespaceOrTypeSymbol container) =>
        container.GetMembers().SelectMany(member => member switch
        {
            INamespaceOrTypeSymbol inner => MethodsIn(inner),
            IMethodSymbol method => [method],
            _ => [],
        });
}
