namespace Pdes.Routines;

/// <summary>
/// A number that the routines of a site share, such as the patients present. The result has its mean over time.
/// </summary>
public sealed class Level(string name, double initial = 0) : Part(name)
{
    LevelAccounts accounts = null!;

    /// <summary>It is kept to six decimals.</summary>
    public double Value
    {
        get => LevelAccounts.AmountOf(Scene.Current.Memory.Read<long>(At));
        set
        {
            ref Scene scene = ref Scene.Current;
            long units = LevelAccounts.UnitsOf(value, this);
            ref long held = ref scene.Memory.Edit<long>(At);
            accounts.Change(ref scene, units - held);
            held = units;
        }
    }

    internal override string Headline => Name;

    internal override string Outline => Invariant($"level {initial}");

    internal override void Start(ref Scene scene) => Value = initial;

    internal override void Summarize(Summary summary) => summary.Add(Name, accounts.Summarize(summary, Name));

    private protected override void Declare(Setup setup)
    {
        At = setup.Reserve<long>();
        accounts = new(setup);
    }
}
