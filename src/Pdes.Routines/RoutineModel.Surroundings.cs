namespace Pdes.Routines;

// What a routine can see and do at once.
public abstract partial class RoutineModel
{
    static readonly Distribution StandardExponential = Distribution.Exponential(mean: 1);

    /// <summary>
    /// The model time, in the scenario's unit. That is the second if the scenario writes times with units.
    /// </summary>
    public static double Now
    {
        [MethodImpl(AggressiveInlining)]
        get
        {
            ref Scene scene = ref Scene.Current;
            return scene.Stage.TimeOf(scene.Now);
        }
    }

    /// <summary>The entity that runs.</summary>
    public static Entity Self
    {
        get
        {
            ref Scene scene = ref Scene.Current;
            if (scene.Running == 0) throw new RoutineException("it asked for Self outside an async routine");
            ref readonly Strand strand = ref scene.Memory.Read<Strand>(scene.Running);
            return new(new(strand.Root, scene.SiteIndex, strand.EntityNumber));
        }
    }

    /// <summary>Where it runs, from 0.</summary>
    public static int Site => Scene.Current.SiteIndex;

    public static int SiteCount => Scene.Current.Stage.SiteCount;

    static ref RandomStream Stream
    {
        [MethodImpl(AggressiveInlining)]
        get => ref Luck.StreamOf(ref Scene.Current);
    }

    /// <summary>The index of the <c>[[site]]</c> with this name.</summary>
    public static int SiteNamed(string name)
    {
        string[] names = Scene.Current.Stage.Sites.Names;
        int site = Array.IndexOf(names, name);
        return site >= 0 ? site : throw new RoutineException($"no [[site]] of the scenario is named '{name}'");
    }

    /// <summary>One draw of a duration, in the scenario's unit.</summary>
    public static double Draw(Duration duration) => Scene.Current.Stage.TimeOf(Stream.Sample(duration));

    /// <summary>One draw of an amount, such as <see cref="ScenarioKeys.Law"/> reads.</summary>
    public static double Draw(Distribution law) => Stream.Draw(law);

    /// <summary>True with this chance.</summary>
    public static bool Chance(double chance) => chance is >= 0 and <= 1
        ? Stream.NextDouble() < chance
        : throw new RoutineException(Invariant($"a chance must be from 0 to 1, but is {chance}"));

    /// <summary>A whole number from 0 to one less than the count.</summary>
    public static int Pick(int count) => Stream.Next(count);

    public static double Uniform(double min, double max) => min + (max - min) * Stream.NextDouble();

    public static double Exponential(double mean) => mean * Stream.Draw(StandardExponential);

    /// <summary>Shows the user a line, once and in the order of model time.</summary>
    public static void Print(string text) => Scene.Current.Memory.Sim.Print(text);

    /// <summary>Writes a row to a table of your own, if records are kept.</summary>
    public static void Record<TRow>(RecordTable<TRow> table, in TRow row) where TRow : unmanaged =>
        Scene.Current.Memory.Sim.Record(table, row);

    /// <summary>
    /// Ends the run after this instant. With several sites, it goes on for the time of the shortest route.
    /// </summary>
    public static void Stop()
    {
        ref Context<RoutineMessage> sim = ref Scene.Current.Memory.Sim;
        if (sim.Model<RoutineModel>().HasImportance)
            throw new RoutineException("it called Stop, which a model with an Importance cannot, as it may be split");
        sim.Stop();
    }
}
