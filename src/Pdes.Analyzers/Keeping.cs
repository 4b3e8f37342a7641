namespace Pdes.Analyzers;

/// <summary>Tells whether a changed copy may be written back: whether it is later stored or returned.</summary>
sealed class Keeping(Bodies bodies)
{
    // What is passed down further than this counts as kept.
    const int DeepestCall = 3;

    public bool IsKept(IOperation variable, IOperation change)
    {
        IOperation? loop = change.Ancestors().LastOrDefault(ancestor => ancestor is ILoopOperation);
        int from = (loop ?? change).Syntax.SpanStart;
        return change.Surroundings()
            .Where(use => use.Syntax.SpanStart >= from && use.Kind == variable.Kind)
            .Where(use => variable is IInstanceReferenceOperation || use.Named().Is(variable.Named()))
            .Any(use => Keeps(use, DeepestCall));
    }

    bool Keeps(IOperation use, int depth) => use.Parent switch
    {
        _ when !use.Type.HoldsHandleOrStream() => false,
        IMemberReferenceOperation or IInlineArrayAccessOperation => Keeps(use.Parent, depth),
        IInvocationOperation when use.Type.IsHandle() || use.Type.IsStream() => false,
        IInvocationOperation call => IsKeptWithin(call.TargetMethod.OriginalDefinition, depth),
        IArgumentOperation { Parameter: { } parameter, Parent: IInvocationOperation } =>
            IsKeptWithin(parameter.OriginalDefinition, depth),
        IAssignmentOperation assignment => assignment.Value == use,
        IDeclarationExpressionOperation or ITupleOperation { Parent: IDeclarationExpressionOperation } => false,
        IVariableInitializerOperation { Parent: IVariableDeclaratorOperation { Symbol.IsRef: true } alias } =>
            use.Surroundings()
                .Where(other => other.Syntax.SpanStart > use.Syntax.SpanStart && other.Names(alias.Symbol))
                .Any(other => Keeps(other, depth)),
        _ => true,
    };

    bool IsKeptWithin(ISymbol subject, int depth)
    {
        IOperation[] body = bodies.Around(subject);
        if (body.Length == 0 || depth == 0) return true;

        // A parameter of a generic type does not show that it holds a handle, so its uses cannot be followed.
        if (subject is IParameterSymbol parameter && !parameter.Type.HoldsHandleOrStream()) return true;
        return body.Any(use => use.Names(subject) && Keeps(use, depth - 1));
    }
}
