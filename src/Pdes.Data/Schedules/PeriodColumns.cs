using Pdes.Data.Tables;

namespace Pdes.Data.Schedules;

/// <summary>Finds the columns of a table of rates or counts that say which period each row is for.</summary>
/// <param name="rows">All cells of each row of data.</param>
sealed class PeriodColumns(TableLayout layout, List<string[]> rows)
{
    static readonly string[] HourWords = ["hour", "hours", "hr", "h", "stunde", "heure", "hora"];
    static readonly string[] TimeWords = [.. HourWords, "time", "from", "start", "interval", "period", "slot"];
    static readonly string[] EndWords = ["end", "ending", "ends", "to", "until"];

    // The column of the times, once it is found.
    int? ofTimes;

    /// <summary>Whether the times are those at which the periods end.</summary>
    public bool AreEnds { get; private set; }

    IEnumerable<int> Others => Enumerable.Range(0, layout.Width).Where(column => !layout.IsWanted(column));

    /// <summary>The time of day of each row; null if the table has none.</summary>
    /// <param name="named">The column that the user has named.</param>
    public int[]? TimesOfDay(int? named)
    {
        int[] candidates = named is { } given ? [given] : [.. Others.Where(IsOfTimes).OrderBy(SaysEnd)];
        foreach (int column in candidates)
        {
            bool takesHours = named is not null || Says(column, TimeWords);
            int?[] times = [.. rows.Select(row => LabelOf(row, column, takesHours)?.TimeOfDay)];
            if (times.Contains(null) || (named is null && OnlyCounts(column))) continue;
            ofTimes = column;
            AreEnds = SaysEnd(column) || (times.Contains(ClockText.Day) && !times.Contains(0));
            return Array.ConvertAll(times, time => time!.Value);
        }

        return null;
    }

    public static bool SaysTime(string header) => HeaderWords.HasAny(header, TimeWords);

    /// <summary>The header of a column that seems to have times, unless it begins at 0 or counts the rows.</summary>
    public string? UnreadTimes() => Others
        .Where(column => column < layout.MainPlace && Says(column, TimeWords) && !OnlyCounts(column))
        .Where(column => Decimals.Parse(rows[0][column]) != 0)
        .Select(layout.NameOf).FirstOrDefault();

    /// <summary>The first row that gives an end for its period, and not so many seconds after its start.</summary>
    public int? FirstNotLasting(long seconds)
    {
        // An end may lack its AM or PM, and may be the period's last minute.
        const int HalfDay = ClockText.Day / 2, Slack = 60;
        if (ofTimes is not { } starts || AreEnds) return null;
        int? ends = Others.Where(column => column < layout.MainPlace && SaysEnd(column)).Cast<int?>().FirstOrDefault();
        foreach ((int index, string[] row) in rows.Index())
        {
            PeriodLabel label = LabelOf(row, starts, takesHours: true)!.Value;
            int? end = label.End ?? (ends is { } column ? LabelOf(row, column, takesHours: true)?.TimeOfDay : null);
            if (((label.TimeOfDay + seconds - end) % HalfDay + HalfDay) % HalfDay > Slack) return index;
        }

        return null;
    }

    /// <summary>The day of each row; null if the table has none. A blank goes on with the day above it.</summary>
    public PeriodLabel[]? Days()
    {
        foreach (int column in Others)
        {
            var days = new List<PeriodLabel>();
            foreach (string[] row in rows)
            {
                if (LabelOf(row, column, takesHours: false) is { NamesDay: true } day) days.Add(day);
                else if (days is [.., var above] && row.ElementAtOrDefault(column) is "") days.Add(above);
                else break;
            }

            if (days.Count == rows.Count) return [.. days];
        }

        return null;
    }

    /// <summary>Whether a label changes at that row, as where the rows of another queue begin.</summary>
    public bool BeginsGroup(int row) => Others.Any(column =>
        layout.Contents[column] == Content.Text && !Says(column, ["day", "weekday"])
        && LabelOf(rows[row], column, takesHours: false) is null
        && rows[row].ElementAtOrDefault(column) != rows[row - 1].ElementAtOrDefault(column));

    /// <summary>Any later column of times is rather a length, such as the mean talk.</summary>
    bool IsOfTimes(int column) =>
        column < layout.MainPlace || Says(column, ["hour", "from", "start", "interval"]) || HasTimesOfAGrid(column);

    /// <summary>Whether it has several different times, which all lie on whole quarters of an hour.</summary>
    bool HasTimesOfAGrid(int column)
    {
        int?[] times = [.. rows.Select(row => LabelOf(row, column, takesHours: false)?.TimeOfDay).Distinct()];
        int fewest = Says(column, TimeWords) ? 2 : 3;
        return times.Length >= fewest && Array.TrueForAll(times, time => time % (ClockText.Hour / 4) == 0);
    }

    /// <summary>Whether it is 0, 1, 2 or 1, 2, 3, which may only number the rows.</summary>
    bool OnlyCounts(int column) => int.TryParse(rows[0][column], out int first) && first <= 1
        && rows.Index().All(row => row.Item[column] == $"{first + row.Index}");

    bool Says(int column, string[] words) => HeaderWords.HasAny(layout.NameOf(column), words);

    bool SaysEnd(int column) => Says(column, EndWords) && !Says(column, ["from", "start"]);

    static PeriodLabel? LabelOf(string[] row, int column, bool takesHours) =>
        column < row.Length ? PeriodLabel.Read(row[column], takesHours) : null;
}
