namespace Pdes.Analyzers;

/// <summary>Tells a copy of something that lives on from a value that is new, or was taken out of its place.</summary>
sealed class Copies(Bodies bodies)
{
    /// <summary>Whether the original of this value stays where it is.</summary>
    public bool HasOriginal(IOperation value, int depth = Symbols.DeepestNesting)
    {
        if (depth-- == 0 || value.Outwards().Any(IsGivenUp)) return false;
        return value.Root() switch
        {
            IConversionOperation conversion => HasOriginal(conversion.Operand, depth),
            ICoalesceOperation choice => HasOriginal(choice.Value, depth),
            IConditionalOperation { WhenFalse: { } otherwise } choice =>
                HasOriginal(choice.WhenTrue, depth) || HasOriginal(otherwise, depth),
            IConditionalAccessInstanceOperation tested => HasOriginal(Tested(tested), depth),
            ILocalReferenceOperation local => AllHaveOriginals(local.Values(), depth),
            IParameterReferenceOperation parameter => parameter.Parameter.RefKind != RefKind.None || parameter.IsThis(),
            IInstanceReferenceOperation or IFieldReferenceOperation => true,
            IArrayElementReferenceOperation element => HasOriginal(element.ArrayReference, depth),
            IPropertyReferenceOperation { Property.RefKind: not RefKind.None } => true,
            IPropertyReferenceOperation read => Returns(read.Property.GetMethod, read.Instance, depth),
            IInvocationOperation call => Returns(call.TargetMethod, call.Instance, depth),
            _ => false,
        };
    }

    bool Returns(IMethodSymbol? method, IOperation? receiver, int depth)
    {
        if (method is null || (receiver is not null && !HasOriginal(receiver, depth))) return false;
        if (IsPlainRead(method)) return true;
        IEnumerable<IOperation> results = bodies.Of(method).OfType<IReturnOperation>()
            .Select(exit => exit.ReturnedValue).OfType<IOperation>();
        return AllHaveOriginals(results, depth);
    }

    bool AllHaveOriginals(IEnumerable<IOperation> values, int depth) =>
        values.Select(value => HasOriginal(value, depth)).DefaultIfEmpty(false).All(has => has);

    static bool IsPlainRead(IMethodSymbol method)
    {
        if (method.ContainingType.IsHandle()) return method.IsReadOnly && !IsRemoval(method);
        if (method.ContainingType.OriginalDefinition.SpecialType == SpecialType.System_Nullable_T) return true;
        return method.AssociatedSymbol is IPropertySymbol property
            && (property.IsAuto() || (property.IsIndexer && property.DeclaringSyntaxReferences.IsEmpty));
    }

    /// <summary>Whether the same member later overwrites the original or removes it, so that this is a move.</summary>
    static bool IsGivenUp(IOperation value)
    {
        bool isItem = value is IInvocationOperation;
        ISymbol? home = (value is IInvocationOperation call ? call.Instance : value).Named();
        if (home is null or ILocalSymbol) return false;
        return value.Surroundings().Where(other => other.Syntax.Span.End > value.Syntax.Span.End).Any(other =>
            other.Assigned().Any(target => target.Named().Is(home) && !IsInsideOf(value, other))
            || (isItem && other is IInvocationOperation later && later.Instance.Named().Is(home)
                && (IsRemoval(later.TargetMethod) || later.TargetMethod.Name is "Set" or "Overwrite")));
    }

    /// <summary>A swap of tuples reads and overwrites in one statement, and is a move all the same.</summary>
    static bool IsInsideOf(IOperation value, IOperation assignment) =>
        assignment is not IDeconstructionAssignmentOperation && assignment.Syntax.Span.Contains(value.Syntax.Span);

    static bool IsRemoval(IMethodSymbol method) =>
        method.Name is "Remove" or "Clear" or "Resize" or "ReplaceFirst"
        || method.Name.StartsWith("Take", StringComparison.Ordinal);

    static IOperation Tested(IConditionalAccessInstanceOperation instance) =>
        instance.Ancestors().OfType<IConditionalAccessOperation>()
            .First(access => access.WhenNotNull.DescendantsAndSelf().Contains(instance)).Operation;
}
