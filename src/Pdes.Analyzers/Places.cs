namespace Pdes.Analyzers;

/// <summary>Follows an expression to the variable that it names.</summary>
static class Places
{
    /// <summary>The struct of which this is a part, or that a ref local stands for. Otherwise null.</summary>
    public static IOperation? Whole(this IOperation place) => place switch
    {
        IFieldReferenceOperation { Field.RefKind: RefKind.None, Instance.Type.IsValueType: true } field =>
            field.Instance,
        IInlineArrayAccessOperation { Argument.Type.Name: not "Range" } element => element.Instance,
        ILocalReferenceOperation { Local: { RefKind: RefKind.Ref, IsForEach: false } } alias => alias.OnlyValue(),
        _ => null,
    };

    /// <summary>The place, and each larger one that it lies in.</summary>
    public static IEnumerable<IOperation> Outwards(this IOperation place)
    {
        for (IOperation? part = place; part is not null; part = part.Whole()) yield return part;
    }

    public static IOperation Root(this IOperation place) => place.Outwards().Last();

    /// <summary>The local, parameter, field or property that an operation names.</summary>
    public static ISymbol? Named(this IOperation? operation) => operation switch
    {
        ILocalReferenceOperation local => local.Local,
        IParameterReferenceOperation parameter => parameter.Parameter,
        IMemberReferenceOperation member => member.Member,
        IInlineArrayAccessOperation element => element.Instance.Named(),
        _ => null,
    };

    /// <param name="subject">A variable, or a method for its <c>this</c>.</param>
    public static bool Names(this IOperation operation, ISymbol subject) =>
        subject is IMethodSymbol ? operation.IsThis() : operation.Named().Is(subject);

    /// <summary>Whether it is <c>this</c>, or a parameter of a primary constructor, which is kept in it.</summary>
    public static bool IsThis(this IOperation root) => root switch
    {
        IInstanceReferenceOperation instance => instance.ReferenceKind == InstanceReferenceKind.ContainingTypeInstance,
        IParameterReferenceOperation { Parameter.ContainingSymbol: IMethodSymbol method } =>
            method.MethodKind == MethodKind.Constructor && !method.Is(root.Member()),
        _ => false,
    };

    /// <summary>The member in which it is written.</summary>
    public static ISymbol? Member(this IOperation operation)
    {
        ISymbol? symbol = operation.SemanticModel?.GetEnclosingSymbol(operation.Syntax.SpanStart);
        while (symbol?.ContainingSymbol is IMethodSymbol or IFieldSymbol) symbol = symbol.ContainingSymbol;
        return symbol;
    }

    /// <summary>The method, local function or lambda in which it is written.</summary>
    public static ISymbol? Function(this IOperation operation) => operation.Ancestors()
        .Select(outer => (outer as ILocalFunctionOperation)?.Symbol ?? (outer as IAnonymousFunctionOperation)?.Symbol)
        .FirstOrDefault(function => function is not null) ?? operation.Member();

    public static IEnumerable<IOperation> Ancestors(this IOperation operation)
    {
        for (IOperation? parent = operation.Parent; parent is not null; parent = parent.Parent) yield return parent;
    }

    /// <summary>All the operations of the member in which it is written.</summary>
    public static IEnumerable<IOperation> Surroundings(this IOperation operation) =>
        (operation.Ancestors().LastOrDefault() ?? operation).DescendantsAndSelf();

    /// <summary>Each expression from which a local gets its value, whole or as a part of it.</summary>
    public static IEnumerable<IOperation> Values(this ILocalReferenceOperation local) =>
        local.Surroundings().Select(operation => ValueGiven(operation, local.Local)).OfType<IOperation>();

    /// <summary>Null unless the local gets its value in one place, before this one.</summary>
    public static IOperation? OnlyValue(this ILocalReferenceOperation local)
    {
        IOperation[] values = [.. local.Values()];
        return values.Length == 1 && values[0].Syntax.Span.End <= local.Syntax.SpanStart ? values[0] : null;
    }

    public static IOperation Unconverted(this IOperation value) =>
        value is IConversionOperation { OperatorMethod: null } conversion ? conversion.Operand.Unconverted() : value;

    static IOperation? ValueGiven(IOperation operation, ILocalSymbol local) => operation switch
    {
        IVariableDeclaratorOperation declarator when declarator.Symbol.Is(local) =>
            declarator.Initializer?.Value ?? (declarator.Parent as IForEachLoopOperation)?.Collection,
        ISimpleAssignmentOperation assignment when assignment.Target.Named().Is(local) =>
            assignment.IsRef == local.IsRef ? assignment.Value : null,
        IDeconstructionAssignmentOperation assignment => PartGiven(assignment.Target, assignment.Value, local),
        IForEachLoopOperation loop => PartGiven(loop.LoopControlVariable, loop.Collection, local),
        IIsPatternOperation test when test.Pattern.DescendantsAndSelf().Any(part => Declared(part).Is(local)) =>
            test.Value,
        _ => null,
    };

    static IOperation? PartGiven(IOperation target, IOperation value, ILocalSymbol local)
    {
        if (target is IDeclarationExpressionOperation declared) return PartGiven(declared.Expression, value, local);
        if (target is not ITupleOperation targets) return target.Named().Is(local) ? value : null;
        var values = value.Unconverted() as ITupleOperation;
        return targets.Elements
            .Select((part, index) => PartGiven(part, values?.Elements.ElementAtOrDefault(index) ?? value, local))
            .FirstOrDefault(part => part is not null);
    }

    static ISymbol? Declared(IOperation pattern) =>
        (pattern as IDeclarationPatternOperation)?.DeclaredSymbol
        ?? (pattern as IRecursivePatternOperation)?.DeclaredSymbol;

    /// <summary>The variables that an operation assigns to.</summary>
    public static IEnumerable<IOperation> Assigned(this IOperation operation) => operation switch
    {
        IAssignmentOperation assignment and not ISimpleAssignmentOperation { IsRef: true } => Parts(assignment.Target),
        IIncrementOrDecrementOperation step => [step.Target],
        IArgumentOperation { Parameter.RefKind: RefKind.Out } argument => [argument.Value],
        _ => [],
    };

    static IEnumerable<IOperation> Parts(IOperation target) =>
        target is ITupleOperation tuple ? tuple.Elements.SelectMany(Parts) : [target];
}
