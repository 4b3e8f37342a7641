namespace Pdes.Engines.Relaxation;

static class RelaxationFigures
{
    public static readonly Figure Intervals = new("intervals", IsLargestOfRanks: true);
    public static readonly Figure Passes = new("relaxation_passes", IsLargestOfRanks: true);
    public static readonly Figure MostPasses = new("max_relaxation_passes", IsLargestOfRanks: true);
    public static readonly Figure RepeatedCells = new("repeated_cells");

    /// <summary>Repeat passes whose end was known to stand whatever their start.</summary>
    public static readonly Figure FinalAtOnce = new("final_at_once");

    /// <summary>Those whose start was small enough for their end to stand.</summary>
    public static readonly Figure AbsorbedByIdleTime = new("absorbed_by_idle_time");

    public static Figures AtStart() => new() { [RepeatedCells] = 0, [FinalAtOnce] = 0, [AbsorbedByIdleTime] = 0 };
}
