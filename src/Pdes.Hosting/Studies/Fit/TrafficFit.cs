using Pdes.Fitting;
using Pdes.Hosting.Documents;

namespace Pdes.Hosting.Studies.Fit;

/// <summary>Fits an endless source to a trace, and holds it against the replay at several loads.</summary>
sealed class TrafficFit
{
    static readonly double[] Loads = [0.3, 0.5, 0.7];

    readonly DataSource source;
    readonly bool hasSizes;
    readonly FittedSource fit;
    readonly (double Load, FitRung Rung)[] rungs;

    public TrafficFit(DataSource source)
    {
        const long SlowTicks = 1000;
        this.source = source;
        hasSizes = source.Has("size") || source.IsCapture;
        RecordingColumns columns = RecordingColumns.Fit | RecordingColumns.Service | RecordingColumns.Class;
        Recording trace = source.Trace(columns | (hasSizes ? RecordingColumns.Size : 0), ("fit", new FlagNode(true)));
        fit = trace.Fit!;
        (long, long) Demand(int size, long service, int _, ref RandomStream __) =>
            hasSizes ? (size, size * SlowTicks) : (1, trace.Service is null ? SlowTicks : service);
        rungs =
        [
            .. from load in Loads.AsParallel().AsOrdered()
               from rung in new FitTrial(fit, new(long.MaxValue / 2, Demand) { Load = load }).Rungs.Reverse()
               where rung.HasLosses
               select (load, rung),
        ];
    }

    string Room => hasSizes ? "buffer (bytes)" : "places";

    public FitResult Result()
    {
        TableNode best = TomlText.Table([.. source.Keys, ("fit", new FlagNode(true))]);
        int misses = rungs.Count(one => one.Rung.Disproves), differing = rungs.Count(one => one.Rung.Differs);
        string verdict = (rungs.Length, misses, differing) switch
        {
            (0, _, _) => "The replay loses too little to check the fit.",
            (_, > 0, _) => $"The fit misses the replay's loss in {misses} of {rungs.Length} checks.",
            (_, _, > 0) =>
                $"The fit agrees with the replay, but in {differing} of {rungs.Length} checks only within chance.",
            _ => "The fit's loss is within a factor of 2 of the replay's in every check.",
        };
        List<string> notes =
        [
            .. source.Summary.Notes,
            $"The chain has {fit.Fit.States} of at most {StateVector.Length} states. "
                + "A run checks it again at its own load.",
        ];
        if (fit.Fit.Trace.Count < source.Summary.Rows - 1)
            notes.Add($"Only the first {TraceSample.MostRows:N0} rows were fitted.");
        if (source.IsCapture) notes.Add("In an atm scenario, add cell_size = 48 to keep the sizes of the packets.");
        bool wasChecked = rungs is not [];
        return new(
            FitKind.Traffic, best, $"trace = {TomlText.Of(best)}", GoodEnough: wasChecked && misses == 0, verdict,
            [.. notes], [InputResult.Of(source.Summary)], wasChecked ? [Table(), Chart()] : []);
    }

    Grid Table() => new(["load", Room, "the replay loses", "the fit loses", ""], [.. rungs.Select(one => (string[])
    [
        Numerals.Number(one.Load), Numerals.Count(one.Rung.Capacity!.Value), Numerals.Roughly(one.Rung.OfReplay),
        Numerals.Roughly(one.Rung.OfFit), one.Rung.Disproves ? "misses" : one.Rung.Differs ? "within chance" : "agrees",
    ])]);

    Chart Chart()
    {
        static Point[] Points(IEnumerable<FitRung> some, Func<FitRung, double> loss) =>
            [.. some.Select(rung => new Point(rung.Capacity!.Value, loss(rung)))];
        static IEnumerable<Curve> CurvesOf(IGrouping<double, FitRung> load) =>
        [
            new($"the replay at {load.Key}", Points(load, rung => rung.OfReplay)),
            new($"the fit at {load.Key}", Points(load, rung => rung.OfFit)) { IsDashed = true },
        ];
        Curve[] curves = [.. rungs.GroupBy(one => one.Load, one => one.Rung).SelectMany(CurvesOf)];
        return new("The losses at each load", Room, "share lost", curves) { LogX = true, LogY = true };
    }
}
