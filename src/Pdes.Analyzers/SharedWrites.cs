namespace Pdes.Analyzers;

/// <summary>Finds writes to a static, to the model, or to an array or object that one of them holds.</summary>
sealed class SharedWrites(Bodies bodies, Changes changes)
{
    static readonly HashSet<string> CollectionWrites =
    [
        "Add", "AddRange", "AddFirst", "AddLast", "AddOrUpdate", "TryAdd", "GetOrAdd", "Insert", "Append", "AppendLine",
        "Remove", "RemoveAt", "RemoveAll", "TryRemove", "Clear", "Enqueue", "Dequeue", "TryDequeue", "Push", "Pop",
        "TryPop", "Sort", "Reverse", "UnionWith", "ExceptWith", "IntersectWith",
    ];

    // These give the very items of what they are given.
    static readonly HashSet<string> Choosers =
    [
        "First", "FirstOrDefault", "Last", "Single", "ElementAt", "MinBy", "MaxBy", "Find", "Where", "OrderBy", "Skip",
        "Take",
    ];

    public Diagnostic? In(IOperation operation)
    {
        if (FillsCache(operation)) return null;
        IOperation? target = Written(operation).Where(place => !IsOfSite(place)).FirstOrDefault(IsSharedVariable)
            ?? ChangedObjects(operation).FirstOrDefault(IsShared);
        return target is null ? null : Diagnostic.Create(Rules.SharedWrite, target.Syntax.GetLocation(), target.Syntax);
    }

    /// <summary>Whether an object is certainly one that outlives the event.</summary>
    public static bool IsShared(IOperation instance) => instance.Unconverted() switch
    {
        IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ImplicitReceiver } => false,
        var model when model.Type.IsModel() => true,

        // A routine can keep no other objects.
        IInstanceReferenceOperation { Type.IsReferenceType: true } self => self.Member().HasFrame(),
        IParameterReferenceOperation { Type.IsReferenceType: true } given =>
            given.Parameter.ContainingSymbol.HasFrame() || IsKeptByRoutines(given),
        ILocalReferenceOperation local => local.OnlyValue() is { } value && IsShared(value),
        IPropertyReferenceOperation { Property: { IsIndexer: false } property } when !property.IsAuto() => false,
        IMemberReferenceOperation member => member.Instance is null || IsShared(member.Instance),
        IArrayElementReferenceOperation element => IsShared(element.ArrayReference),
        IInvocationOperation { TargetMethod: var method, Arguments.Length: > 0 } call
            when method.ContainingType.Name is "Enumerable" or "Array" && Choosers.Contains(method.Name) =>
            IsShared(call.Arguments[0].Value),
        _ => false,
    };

    /// <summary>
    /// A member that makes a missing value and returns it. With no parameters it knows nothing of the event, so every
    /// rank makes the same.
    /// </summary>
    static bool FillsCache(IOperation operation)
    {
        if (operation is not (ISimpleAssignmentOperation or ICoalesceAssignmentOperation)) return false;
        var assignment = (IAssignmentOperation)operation;
        ISymbol? cache = assignment.Target.Named();
        bool isGuarded = assignment is ICoalesceAssignmentOperation
            || assignment.Ancestors().OfType<IConditionalOperation>().Any(guard => Mentions(guard.Condition, cache));
        return isGuarded
            && !Mentions(assignment.Value, cache)
            && assignment.Member() is IMethodSymbol { Parameters.IsEmpty: true, ReturnsVoid: false } member
            && member.ContainingType.IsReferenceType;
    }

    static bool Mentions(IOperation expression, ISymbol? symbol) =>
        expression.DescendantsAndSelf().Any(part => part.Named().Is(symbol));

    static bool IsSharedVariable(IOperation place) => place.Root() switch
    {
        IMemberReferenceOperation { Instance: null } => true,
        IMemberReferenceOperation { Instance: { Type.IsReferenceType: true } owner } => IsShared(owner),
        IArrayElementReferenceOperation element => IsShared(element.ArrayReference),
        IParameterReferenceOperation captured => IsKeptByRoutines(captured),
        _ => false,
    };

    /// <summary>Whether it is a parameter of a class's primary constructor, used by a routine of that class.</summary>
    static bool IsKeptByRoutines(IParameterReferenceOperation parameter) =>
        parameter.IsThis() && parameter.Parameter.ContainingType.IsReferenceType && parameter.Member().HasFrame();

    /// <summary>
    /// The value of a variable of routines lies in the site's state, and a property may stand for one.
    /// </summary>
    bool IsOfSite(IOperation place) => place is IPropertyReferenceOperation { Property: var property }
        && (IsOfRoutines(property) || bodies.Of(property.SetMethod).SelectMany(Places.Assigned).Any(IsOfRoutines));

    static bool IsOfRoutines(IOperation place) => IsOfRoutines(place.Named());

    static bool IsOfRoutines(ISymbol? member) => member?.ContainingNamespace?.ToDisplayString() == "Pdes.Routines";

    IEnumerable<IOperation> Written(IOperation operation)
    {
        if (operation is IArgumentOperation { Parameter.RefKind: RefKind.None }) return [];
        if (operation is IArgumentOperation { Parameter: { RefKind: RefKind.Ref } parameter } argument
            && parameter.ContainingType.Name == "Interlocked" && parameter.ContainingSymbol.Name != "Read")
        {
            return [argument.Value];
        }

        (IOperation place, Changed what) = changes.By(operation);
        if (what == Changed.Nothing) return operation.Assigned();
        return place.Root() is IPropertyReferenceOperation { Property.RefKind: RefKind.None } ? [] : [place];
    }

    IEnumerable<IOperation> ChangedObjects(IOperation operation)
    {
        if (operation is not IInvocationOperation { TargetMethod: var method } call) return [];
        if (method.ContainingType.SpecialType == SpecialType.System_Array)
        {
            return method.Name is "Clear" or "Fill" or "Sort" or "Reverse"
                ? call.Arguments.Where(argument => argument.Parameter?.Ordinal == 0).Select(argument => argument.Value)
                : [];
        }

        // A write in one of the model's own methods is reported there.
        if (call.Instance is not { Type.IsReferenceType: true } receiver || receiver.Type.IsModel()) return [];
        return IsCollectionWrite(method) || WritesOwnFields(method) ? [receiver] : [];
    }

    static bool IsCollectionWrite(IMethodSymbol method) =>
        CollectionWrites.Contains(method.Name)
        && method.ContainingNamespace.ToDisplayString()
            is "System.Collections.Generic" or "System.Collections.Concurrent" or "System.Text";

    bool WritesOwnFields(IMethodSymbol method) =>
        bodies.Of(method).Where(operation => !FillsCache(operation)).SelectMany(Places.Assigned)
            .Any(target => target.Root() is IMemberReferenceOperation { Instance: { } owner } && owner.IsThis());
}
