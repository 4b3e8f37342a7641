namespace Pdes.Analyzers;

/// <summary>What the rules need to know of types and members.</summary>
static class Symbols
{
    // Source that does not compile may have a struct inside itself.
    public const int DeepestNesting = 12;

    /// <summary>Whether it is the type of that name in Pdes.Modeling, with any type arguments.</summary>
    public static bool IsModeling(this ITypeSymbol? type, string name) =>
        type?.Name == name && type.ContainingNamespace?.ToDisplayString() == "Pdes.Modeling";

    public static bool IsRoutine(this ITypeSymbol? type) =>
        type?.Name == "Routine" && type.ContainingNamespace?.ToDisplayString() == "Pdes.Routines";

    /// <summary>Whether it is an async method whose frame the simulator keeps.</summary>
    public static bool HasFrame(this ISymbol? symbol) =>
        symbol is IMethodSymbol { IsAsync: true } method && method.ReturnType.IsRoutine();

    public static bool IsHandle(this ITypeSymbol? type) =>
        type is { TypeKind: TypeKind.Struct, SpecialType: SpecialType.None }
        && type.GetAttributes().Any(attribute => attribute.AttributeClass.IsModeling("HandleAttribute"));

    public static bool IsStream(this ITypeSymbol? type) => type.IsModeling("RandomStream");

    public static bool IsModel(this ITypeSymbol? type) =>
        type is not null && (type.IsModeling("Model") || type.BaseType.IsModel());

    public static bool HoldsHandle(this ITypeSymbol? type) => Holds(type, IsHandle, DeepestNesting);

    public static bool HoldsHandleOrStream(this ITypeSymbol? type) =>
        Holds(type, part => part.IsHandle() || part.IsStream(), DeepestNesting);

    /// <summary>A struct's fields, with those behind properties and constructor parameters.</summary>
    public static IEnumerable<IFieldSymbol> Fields(this ITypeSymbol type) =>
        type.TypeKind == TypeKind.Struct && type.SpecialType == SpecialType.None
            ? type.GetMembers().OfType<IFieldSymbol>()
            : [];

    public static bool IsAuto(this IPropertySymbol property) =>
        property.ContainingType.GetMembers().OfType<IFieldSymbol>().Any(field => field.AssociatedSymbol.Is(property));

    public static bool Is(this ISymbol? symbol, ISymbol? other) =>
        symbol is not null && SymbolEqualityComparer.Default.Equals(symbol, other);

    static bool Holds(ITypeSymbol? type, Func<ITypeSymbol, bool> isSought, int depth)
    {
        if (type is null || depth == 0) return false;
        if (type is INamedTypeSymbol { OriginalDefinition.SpecialType: SpecialType.System_Nullable_T } nullable)
            return Holds(nullable.TypeArguments[0], isSought, depth - 1);
        return isSought(type) || type.Fields().Any(field => !field.IsStatic && Holds(field.Type, isSought, depth - 1));
    }
}
