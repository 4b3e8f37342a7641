namespace Pdes.Routines.Tests;

/// <summary>A model for tests that are traced by hand. Its routines are those of the test's own class.</summary>
sealed class Sketch(ScenarioKeys keys, Func<Sketch, Routine> start) : RoutineModel
{
    public Pool Desks { get; } = keys.Has("desks") ? keys.Pool("desks") : new("desks", 2);

    public Pool Pens { get; } = new("pens", 1);

    public Pool Crane { get; } = new("crane", 1, preemptive: true);

    public Container Tank { get; } = new("tank", capacity: 10, initial: 4);

    public Store<int> Shelf { get; } = new("shelf", capacity: 2);

    public Signal<double> Bell { get; } = new();

    public Measure Sizes { get; } = new("size");

    public Level Present { get; } = new("present", initial: 1);

    public Route Road { get; } = new(keys.Duration("road", fallback: 3));

    public static RunResult Run(Func<Sketch, Routine> start, string keys = "", Onlooker? onlooker = null) =>
        Runs.Run(() => Load(start, keys), new(), _ => onlooker ?? new());

    public static Model Load(Func<Sketch, Routine> start, string keys = "") =>
        Runs.Load(written => new Sketch(written, start), end: 100, $"tick = 0.01\n{keys}");

    /// <summary>What it prints, as "TIME: TEXT".</summary>
    public static string[] Lines(Func<Sketch, Routine> start, string keys = "")
    {
        var onlooker = new Onlooker();
        Run(start, keys, onlooker);
        return [.. onlooker.Lines.Select(line => line.Split(" at time ", 2)[1])];
    }

    public static string FailureOf(Func<Sketch, Routine> start, string keys = "") =>
        Assert.Catch(() => Run(start, keys))!.Message;

    /// <summary>Holds what it takes for a time, and says when it has it.</summary>
    public static async Routine Use(string who, Pool pool, double time, int count = 1, double priority = 0)
    {
        using Grant grant = await Take(pool, count: count, priority: priority);
        Print(who);
        await Hold(time);
    }

    protected override Routine Start() => start(this);
}
