namespace Pdes.Routines;

/// <summary>
/// A plain value that the routines of a site share and may change, as they may not the model's own fields.
/// </summary>
public sealed class Variable<T>(T initial = default) : Part(name: null) where T : unmanaged
{
    public T Value
    {
        get => Scene.Current.Memory.Read<T>(At);
        set => Scene.Current.Memory.Edit<T>(At) = value;
    }

    internal override string Outline => $"{Naming.Outline(typeof(T))} {Naming.ValueOf(initial)}";

    internal override void Start(ref Scene scene) => Value = initial;

    private protected override void Declare(Setup setup) => At = setup.Reserve<T>();
}
