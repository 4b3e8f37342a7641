using Pdes.Bursts;

namespace Pdes.Engines.Splitting;

/// <summary>One source's rates per tick, each 0 unless it is drawn for all sources together.</summary>
/// <param name="TallyIndex">Of its losses among the tallies recorded, or -1.</param>
/// <param name="UnitsIndex">The same for their sizes.</param>
readonly record struct KindRates(double Cells, double Ends, double Starts, int Count, int TallyIndex, int UnitsIndex)
{
    public static KindRates Of(SourceKind kind, Tally[] tallies)
    {
        int units = kind.LostUnits is { } tally ? Array.IndexOf(tallies, tally) : -1;
        var rates = new KindRates(
            kind.HasPoissonCells
                ? kind.Rate
                : 0, Ends: 0, Starts: 0, kind.Count, Array.IndexOf(tallies, kind.Rule.Lost), units);
        return kind is { IsCounted: true, On: { } on, Off: { } off }
            ? rates with { Ends = 1 / on.MeanTicks, Starts = 1 / off.MeanTicks }
            : rates;
    }
}
