using System.Globalization;
using Pdes.Hosting.Documents;

namespace Pdes.Hosting.Reports;

/// <summary>The periods of a cycle, as a chart for each measure and a table for each place.</summary>
sealed class PeriodReport(IEnumerable<PeriodValue> rows, TimeFormat times)
{
    const int MostPlaces = 7, MostMeasures = 12, MostRows = 48;
    const int MostPlacesInTerminal = 3;
    const double WidestRatio = 8;
    const string DoubtMark = "?";

    readonly IGrouping<string, PeriodValue>[] places = [.. rows.GroupBy(row => row.Place)];

    /// <summary>The measures that these are on come first, and have a line for each.</summary>
    public IReadOnlyList<GoalResult> Goals { get; init; } = [];

    public IEnumerable<Block> ForPage()
    {
        if (places.Length == 0) return [];
        ILookup<bool, IGrouping<string, PeriodValue>> byGoal = places.Take(MostPlaces).SelectMany(place => place)
            .Where(row => !IsOfStaffing(row))
            .GroupBy(row => row.Measure.Name)
            .OrderBy(measure => !HasGoal(measure))
            .Take(MostMeasures)
            .ToLookup(HasGoal);
        IEnumerable<StepChart> ChartsOf(bool hasGoal) =>
            byGoal[hasGoal].SelectMany(measure => InLikeSizes([.. measure])).Select(ChartOf);
        return
        [
            new Heading("Through the cycle"),
            .. ChartsOf(hasGoal: true),
            .. places.Take(MostPlaces).Select(StaffingOf).OfType<StepChart>(),
            .. ChartsOf(hasGoal: false),
            .. OtherPlaces(MostPlaces),
            new Folded("The periods as tables", [.. Tables(MostPlaces)]),
        ];
    }

    public IEnumerable<Block> ForTerminal() => [.. Tables(MostPlacesInTerminal), .. OtherPlaces(MostPlacesInTerminal)];

    IEnumerable<Block> Tables(int mostPlaces)
    {
        bool hasDoubt = false;
        foreach (IGrouping<string, PeriodValue> place in places.Take(mostPlaces))
        {
            IGrouping<(double, double), PeriodValue>[] periods = [.. place.GroupBy(row => (row.From, row.To))];
            PeriodValue[] shown =
            [
                .. periods.Take(MostRows).SelectMany(period => period)
                    .Where(row => row.Measure.Name != NameRules.Demand),
            ];
            hasDoubt |= Array.Exists(shown, row => row.Measure.IsTrusted == false);
            yield return TableOf(place.Key, shown, ClockOf(place));
            if (periods.Length > MostRows) yield return LeftOut(periods.Length - MostRows, "periods");
        }

        if (hasDoubt) yield return new Prose($"{DoubtMark} marks a figure whose interval is not trusted.");
    }

    IEnumerable<Prose> OtherPlaces(int shown) =>
        places.Length > shown ? [LeftOut(places.Length - shown, "places with periods")] : [];

    static Prose LeftOut(int count, string what) =>
        new($"... and {Numerals.Count(count)} more {what}, which --out gives in periods.csv.");

    Grid TableOf(string place, PeriodValue[] shown, CycleClock clock)
    {
        (string Name, Scale Scale)[] columns =
            [.. shown.GroupBy(row => row.Measure.Name).Take(MostMeasures).Select(same => (same.Key, ScaleOf(same)))];
        string[] Row(IGrouping<(double From, double To), PeriodValue> period) =>
        [
            $"{clock.Text(period.Key.From)} to {clock.Text(period.Key.To)}",
            .. columns.Select(column =>
                Cell(period.FirstOrDefault(row => row.Measure.Name == column.Name), column.Scale)),
        ];
        string[] headers = [place, .. columns.Select(column => column.Scale.Label(column.Name))];
        return new(headers, [.. shown.GroupBy(row => (row.From, row.To)).Select(Row)]);
    }

    /// <summary>Three significant digits, and whole numbers in full.</summary>
    static string Cell(PeriodValue? row, Scale scale)
    {
        if (row?.Measure.Estimate.Value / scale.Size is not { } value) return Numerals.Number(null);
        string text = Math.Abs(value) switch
        {
            0 or >= 1e9 => Numerals.Number(value),
            >= 100 => Numerals.Count(value),
            _ when row!.Measure.Name == NameRules.Staffing => Numerals.Count(value),
            >= 10 => value.ToString("0.0", CultureInfo.InvariantCulture),
            >= 1 => value.ToString("0.00", CultureInfo.InvariantCulture),
            >= 0.01 => value.ToString("0.000", CultureInfo.InvariantCulture),
            _ => Numerals.Roughly(value),
        };
        return row!.Measure.IsTrusted == false ? $"{DoubtMark} {text}" : text;
    }

    /// <summary>Waits of seconds would be a flat line beside those of minutes, so they get a chart apart.</summary>
    static IEnumerable<PeriodValue[]> InLikeSizes(PeriodValue[] measure)
    {
        if (!measure[0].Measure.IsTime) return [measure];
        Dictionary<string, double> peaks = measure.GroupBy(row => row.Place)
            .ToDictionary(place => place.Key, place => place.Max(row => row.Measure.Estimate.Value) ?? 0);
        double least = peaks.Values.Max() / WidestRatio;
        bool IsSmall(PeriodValue row) => peaks[row.Place] > 0 && peaks[row.Place] < least;
        return measure.GroupBy(IsSmall).Select(same => same.ToArray());
    }

    StepChart ChartOf(PeriodValue[] measure)
    {
        string name = measure[0].Measure.Name;
        Scale scale = times.ScaleForChart(measure.Select(row => row.Measure), Results.Goals.NameOf(measure[0]));
        Stairs[] stairs = [.. measure.GroupBy(row => row.Place).Select(place => StairsOf(place, scale))];
        return new($"{name} by period, with the 95% interval", ClockOf(measure).Axis, scale.Label(name), stairs)
        {
            Goals = BoundsOn(measure, scale),
        };
    }

    /// <summary>Null if the place has no such measures.</summary>
    StepChart? StaffingOf(IGrouping<string, PeriodValue> place)
    {
        IEnumerable<Step> StepsOf(string measure) =>
            place.Where(row => row.Measure.Name == measure).Select(row => StepOf(row, Scale.Plain)).OfType<Step>();
        Stairs Of(string measure, string name, int colour) => new(name, colour, [.. StepsOf(measure)]);
        Stairs[] stairs = [Of(NameRules.Staffing, "on duty", 0), Of(NameRules.Demand, "kept busy by the arrivals", 1)];
        if (Array.Exists(stairs, one => one.Steps is [])) return null;
        return new($"Staffing beside demand: {place.Key}", ClockOf(place).Axis, "servers", stairs);
    }

    static bool IsOfStaffing(PeriodValue row) => row.Measure.Name is NameRules.Staffing or NameRules.Demand;

    bool HasGoal(IEnumerable<PeriodValue> measure) => BoundsOn(measure, Scale.Plain) is not [];

    double[] BoundsOn(IEnumerable<PeriodValue> measure, Scale scale) =>
        [.. measure.Select(Results.Goals.NameOf).Distinct().SelectMany(name => Shown.BoundsOn(name, Goals, scale))];

    Stairs StairsOf(IGrouping<string, PeriodValue> place, Scale scale)
    {
        int colour = Array.FindIndex(places, known => known.Key == place.Key);
        return new(place.Key, colour, [.. place.Select(row => StepOf(row, scale)).OfType<Step>()]);
    }

    static Step? StepOf(PeriodValue row, Scale scale) => row.Measure.At((row.From + row.To) / 2) is { } level
        ? new(row.From, row.To, level.InUnitsOf(scale.Size))
        : null;

    Scale ScaleOf(IEnumerable<PeriodValue> measure) => times.ScaleOf(measure.Select(row => row.Measure));

    CycleClock ClockOf(IEnumerable<PeriodValue> periods) => new(periods.Max(row => row.To), times);
}
