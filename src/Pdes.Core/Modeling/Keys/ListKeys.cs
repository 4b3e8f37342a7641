using Pdes.Scenarios;

namespace Pdes.Modeling;

/// <summary>
/// Reads a list that is written as <c>{ file, column }</c>. No row may be left out of it for a blank.
/// </summary>
static class ListKeys
{
    // A scenario of plain numbers may count in seconds, minutes, hours or days.
    static readonly double[] SecondsOfOwnUnits = [1, 60, 3600, 86_400];

    /// <param name="owner">The table that has the key.</param>
    public static T[] Read<T>(ScenarioKeys owner, string key, Func<DataRows, string?, Column<T>> ask, T standIn)
    {
        ScenarioKeys keys = owner.Table(key);
        bool isSchedule = key is "rates" or "counts" && (owner.Has("every") || owner.Has("until"));
        var rows = new DataRows(keys, new(keys.Text("file"), []) { Hints = HintKeys.Read(keys), IsList = true })
        {
            Schedule = isSchedule ? ReadSchedule(keys, hasEvenSteps: !owner.Has("until")) : null,
        };
        string? column = rows.Schedule is { } schedule
            ? schedule.Columns is [var only] ? only : null
            : DataKeys.OptionalColumn(keys, "column");
        Column<T> values = ask(rows, column);
        if (values.Count == 0) return [standIn];
        if (rows.SecondsOfStep is { } step) CheckStep(owner, key, step);
        return [.. values];
    }

    static ScheduleQuery ReadSchedule(ScenarioKeys keys, bool hasEvenSteps)
    {
        bool isFlag = keys.Find("times") is FlagNode;
        bool usesTimes = hasEvenSteps && (!isFlag || keys.Flag("times", fallback: true));
        if (!hasEvenSteps && keys.Has("times")) keys.Reject("times", "goes with 'every', as 'until' gives the times");
        return new(DataKeys.Columns(keys, "column"), usesTimes, isFlag ? null : DataKeys.OptionalColumn(keys, "times"));
    }

    static void CheckStep(ScenarioKeys owner, string key, double step)
    {
        string problem =
            $"the periods in the file of '{key}' are {Decimals.Text(step / 60)} minutes apart. Make 'every' "
            + "agree, give uneven periods with 'until', "
            + "or set times = false beside 'file' to take the rows as they come";
        Node? every = owner.Find("every");
        if (every is TextNode text && Units.Seconds(text.Value) is { } seconds && seconds != step)
            owner.Reject("every", $"is {text}, but {problem}");
        if (every is NumberNode { Value: > 1 } number && !SecondsOfOwnUnits.Contains(step / number.Value))
            owner.Warn($"{owner.PathOf("every")} is {number}, but {problem}.");
    }
}
