using Microsoft.CodeAnalysis.Diagnostics;

namespace Pdes.Analyzers;

/// <summary>Shows in the editor what the kernel's StateRules would refuse at the start of a run.</summary>
static class StateFields
{
    public static void Check(SymbolAnalysisContext context)
    {
        var type = (INamedTypeSymbol)context.Symbol;
        if (type.TypeKind != TypeKind.Struct) return;
        INamedTypeSymbol[] roles = [.. type.AllInterfaces.Where(role => role.IsModeling("IProcess"))];
        if (roles.Length == 0) return;

        foreach (IFieldSymbol own in type.Fields())
        {
            foreach (IFieldSymbol field in WithParts(own, Symbols.DeepestNesting))
            {
                if (BrokenRule(field) is { } rule) Report(rule, own, field);
            }
        }

        foreach (ITypeSymbol message in roles.SelectMany(role => role.TypeArguments))
        {
            IFieldSymbol? field = message.Fields().FirstOrDefault(field => !field.IsStatic && field.Type.HoldsHandle());
            if (field is not null) Report(Rules.HandleInMessage, type, field);
        }

        void Report(DiagnosticDescriptor rule, ISymbol at, IFieldSymbol field) =>
            context.ReportDiagnostic(Diagnostic.Create(rule, at.Locations.FirstOrDefault(), Name(field)));
    }

    static DiagnosticDescriptor? BrokenRule(IFieldSymbol field)
    {
        if (field.IsStatic) return field.IsConst || field.IsReadOnly ? null : Rules.MutableStatic;
        if (field.Type.IsReferenceType) return Rules.Reference;
        if (!field.IsReadOnly) return null;
        bool isFrozen = field.Type.HoldsHandle() && !CanBeRebuilt(field.ContainingType);
        return isFrozen || field.Type.IsHandle() || field.Type.IsStream() ? Rules.ReadOnlyHandle : null;
    }

    static bool CanBeRebuilt(INamedTypeSymbol type) =>
        type.GetMembers().OfType<IMethodSymbol>()
            .Where(method => method.MethodKind == MethodKind.Constructor || method.IsInitOnly)
            .SelectMany(method => method.Parameters)
            .Any(parameter => parameter.Type.HoldsHandle() || parameter.Type.IsModeling("Context"));

    /// <summary>The private fields of another assembly's structs may be stand-ins, so those are left out.</summary>
    static IEnumerable<IFieldSymbol> WithParts(IFieldSymbol field, int depth)
    {
        if (field.IsStatic || depth == 0) return [field];
        bool isOwn = field.Type.ContainingAssembly.Is(field.ContainingAssembly) && field.Locations.Any(IsInSource);
        return field.Type.Fields()
            .Where(part => isOwn || part.DeclaredAccessibility == Accessibility.Public)
            .Where(part => part.CorrespondingTupleField is null || part.CorrespondingTupleField.Is(part))
            .SelectMany(part => WithParts(part, depth - 1))
            .Prepend(field);
    }

    static bool IsInSource(Location location) => location.IsInSource;

    /// <summary>The compiler wraps the names of properties and constructor parameters in angle brackets.</summary>
    static string Name(IFieldSymbol field) => $"{field.ContainingType.Name}.{field.Name.TrimStart('<').Split('>')[0]}";
}
