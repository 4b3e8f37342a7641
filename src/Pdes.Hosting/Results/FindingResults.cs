using System.Text.Json.Serialization;
using Pdes.Engines.LpChannels;
using Pdes.Engines.Segments;
using Pdes.Engines.Splitting;
using Pdes.Engines.TimeWarp;

namespace Pdes.Hosting.Results;

sealed record SplittingResult(double PathTime, double PathWarmup, IReadOnlyList<SplittingResult.Target> Targets)
{
    public static SplittingResult Of(SplittingFindings found, TimeScale time) =>
        new(time.ToTime(found.PathTicks), time.ToTime(found.WarmupTicks), Array.ConvertAll(found.Aims, TargetOf));

    static Target TargetOf(AimOutcome aim) => new(
        aim.Pilot.Aim.Name,
        Names.Snake(aim.Pilot.Verdict),
        aim.Gain is { } gain && double.IsFinite(gain) ? gain : null,
        [.. aim.Thresholds.Select((importance, below) => new Level(importance, Rarity.ChanceOf(below + 1)))]);

    public sealed record Target(string Name, string Verdict, double? Gain, IReadOnlyList<Level> Levels);

    public sealed record Level(double Importance, double Chance);
}

sealed record RecurrenceResult(string Match, string FoundBy, long Arrivals, double PeriodArrivals, double PeriodTime)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? OvershootArrivals { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? OvershootTime { get; init; }

    public IReadOnlyList<Visited> States { get; init; } = [];

    public static RecurrenceResult Of(Recurrence found, TimeScale time)
    {
        Matching matching = found.Matching;
        string match = matching.IsExact ? "exact" : "approximate";
        string foundBy = matching.WasSolved ? "solving the chain" : "pre-simulation";
        double periodTime = time.ToTime(found.Ticks) / found.AllVisits;
        Visited VisitedOf(FrequentState state, long visits) => new(matching.Describe(state), state.Probability, visits);
        return new(match, foundBy, found.Arrivals, found.Arrivals / found.AllVisits, periodTime)
        {
            OvershootArrivals = found.CountsArrivals ? found.Overshoot : null,
            OvershootTime = found.CountsArrivals ? null : found.OvershootIn(time),
            States = [.. matching.States.Zip(found.Visits, VisitedOf)],
        };
    }

    public sealed record Visited(string State, double Probability, long Visits);
}

sealed record LinesResult(
    string Policy, int Count, double PredictedNullMessages, double NullMessagesPerLp, double NullMessagesPerLine,
    double OverheadIndex, IReadOnlyList<LinesResult.Sender> ByLp, IReadOnlyList<LinesResult.Channel> ByLine)
{
    const int MostListed = 10_000;

    public static LinesResult Of(LpChannelTraffic found, TimeScale time)
    {
        IEnumerable<Sender> senders = found.Counts.GroupBy(line => line.From)
            .Select(outputs => new Sender(outputs.Key, outputs.Sum(line => line.Nulls)));
        IEnumerable<Channel> lines = found.Counts
            .Select(line => new Channel(line.From, line.To, time.ToTime(line.Lookahead), line.Nulls, line.Events));
        return new(
            Names.Kebab(found.Protocol.Policy), found.Counts.Length, found.Predicted, found.NullsPerLp,
            found.NullsPerChannel, found.OverheadIndex, [.. senders.Take(MostListed)], [.. lines.Take(MostListed)]);
    }

    public sealed record Sender(int Lp, long NullMessages);

    public sealed record Channel(int From, int To, double Lookahead, long NullMessages, long Events);
}

sealed record TimeHorizonResult(
    double Speed, double WidthSquared, double MeanRollbackLength, double Q, double RollbacksPerEvent, int Samples)
{
    public static TimeHorizonResult Of(TimeHorizon found, Figures figures) => new(
        found.Speed, found.WidthSquared, figures.MeanRollbackLength, TimeHorizon.Q(figures),
        (double)figures[Figure.Rollbacks] / Math.Max(1, figures.EventsRun), found.Samples);
}
