namespace Pdes.Analyzers;

/// <summary>
/// A local copy of a stream may be a look ahead. It cannot be if the program only ever copies <c>sim.Random</c>, as
/// every event then gets the same numbers.
/// </summary>
sealed class OwnStream(Bodies bodies)
{
    readonly Lazy<bool> isAdvanced = new(() => bodies.Methods.SelectMany(bodies.Of).Where(IsOwn).Any(IsMoreThanCopy));

    public bool IsOnlyCopiedTo(ILocalReferenceOperation local) =>
        local.OnlyValue() is { } value && IsOwn(value) && !isAdvanced.Value;

    static bool IsOwn(IOperation operation) =>
        operation is IPropertyReferenceOperation { Property: { Name: "Random" } property }
        && property.ContainingType.IsModeling("Context");

    static bool IsMoreThanCopy(IOperation use) =>
        use.Parent?.Parent is not IVariableDeclaratorOperation { Symbol.IsRef: false }
        || use.Parent is not IVariableInitializerOperation;
}
