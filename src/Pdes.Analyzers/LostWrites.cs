using Microsoft.CodeAnalysis.Diagnostics;

namespace Pdes.Analyzers;

/// <summary>Finds a change to a handle or a random stream that lands in a copy which is then dropped.</summary>
sealed class LostWrites(Changes changes, Copies copies, Keeping keeping, OwnStream ownStream)
{
    public void Check(OperationAnalysisContext context)
    {
        IOperation change = context.Operation;
        (IOperation place, Changed what) = changes.By(change);
        if (what == Changed.Nothing) return;
        string? remedy = change is IArgumentOperation { Parameter: { RefKind: RefKind.None } parameter }
            ? OfPassing(place, parameter, change, what)
            : OfReadOnly(place, context.ContainingSymbol) ?? OfCopy(place.Root(), change, what);
        if (remedy is null) return;
        if (what == Changed.Stream && place.Root() is not ILocalReferenceOperation)
            remedy += ". To look ahead on purpose, copy the stream to a local first";
        context.ReportDiagnostic(Diagnostic.Create(Rules.LostWrite, change.Syntax.GetLocation(), place.Syntax, remedy));
    }

    string? OfPassing(IOperation value, IParameterSymbol parameter, IOperation change, Changed what)
    {
        if (what == Changed.Stream && value.Root() is ILocalReferenceOperation) return null;
        if (!copies.HasOriginal(value)) return null;
        string callee = change.Parent is IInvocationOperation call ? call.TargetMethod.Name : "The callee";
        return $"{callee} takes '{parameter.Name}' by value and changes it: pass it by 'ref'";
    }

    static string? OfReadOnly(IOperation place, ISymbol member) =>
        place.Outwards().Select(part => part switch
        {
            IFieldReferenceOperation { Field: { IsReadOnly: true, RefKind: RefKind.None } field }
                when !Initialises(member, field) => $"Remove 'readonly' from '{field.Name}'",
            IParameterReferenceOperation { Parameter.RefKind: RefKind.In or RefKind.RefReadOnlyParameter } =>
                $"Pass '{part.Syntax}' by 'ref', as it is read-only here",
            ILocalReferenceOperation { Local.RefKind: RefKind.RefReadOnly }
                or IPropertyReferenceOperation { Property.RefKind: RefKind.RefReadOnly }
                or IInvocationOperation { TargetMethod.RefKind: RefKind.RefReadOnly } =>
                $"'{part.Syntax}' is a 'ref readonly': reach it by a plain 'ref'",
            _ when member is IMethodSymbol { IsReadOnly: true } method && part.IsThis() =>
                $"Remove 'readonly' from '{(method.AssociatedSymbol ?? method).Name}'",
            _ => null,
        }).FirstOrDefault(remedy => remedy is not null);

    string? OfCopy(IOperation root, IOperation change, Changed what)
    {
        string? remedy = root switch
        {
            ILocalReferenceOperation { Local.IsRef: true } => null,
            ILocalReferenceOperation { Local.IsForEach: true } when !keeping.IsKept(root, change) =>
                "Write 'foreach (ref var ...)', or loop by index",
            ILocalReferenceOperation when what == Changed.Handle && !keeping.IsKept(root, change) =>
                $"Make '{root.Syntax}' a 'ref' local, or write it back afterwards: with Set, if it is an item",
            ILocalReferenceOperation local when ownStream.IsOnlyCopiedTo(local) && !keeping.IsKept(root, change) =>
                "Every event would get the same numbers: draw from sim.Random itself",
            IPropertyReferenceOperation { Property.RefKind: RefKind.None } read =>
                $"The property '{read.Property.Name}' returns a copy: use a field, or return by 'ref'",
            IInvocationOperation call when call.TargetMethod.ContainingType.IsHandle() =>
                "Keep the item in a local, change that, and put it back with Set",
            IInvocationOperation { TargetMethod.RefKind: RefKind.None } call =>
                $"'{call.TargetMethod.Name}' returns a copy: return by 'ref'",
            IConditionalOperation { IsRef: false } => "Choose by 'ref', as in (test ? ref one : ref other)",
            IConditionalAccessInstanceOperation or ICoalesceOperation or IConversionOperation =>
                "Keep it in a local, change that, and write it back",
            _ => null,
        };
        return remedy is not null && copies.HasOriginal(root) ? remedy : null;
    }

    static bool Initialises(ISymbol member, IFieldSymbol field) =>
        member.ContainingType.Is(field.ContainingType.OriginalDefinition)
        && member is not IMethodSymbol
        {
            MethodKind: not (MethodKind.Constructor or MethodKind.StaticConstructor),
            IsInitOnly: false,
        };
}
