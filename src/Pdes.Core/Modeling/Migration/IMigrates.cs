namespace Pdes.Modeling;

/// <summary>
/// A struct that is computed from its former self when a checkpoint is older than this declaration. The saved fields
/// are matched by name with those of <typeparamref name="TFormer"/>, which may have a former self in its turn.
/// </summary>
/// <typeparam name="TFormer">The struct as it was. Checkpoints tell such steps apart by this type's name.</typeparam>
/// <typeparam name="TSelf">The struct that implements this.</typeparam>
public interface IMigrates<TFormer, TSelf> where TFormer : unmanaged where TSelf : unmanaged
{
    /// <summary>It must depend on nothing else. To keep a collection or a timer, assign it to the new struct.</summary>
    static abstract TSelf Migrate(TFormer former);
}
