using Pdes.Data.Schedules;
using Pdes.Data.Tables;

namespace Pdes.Data;

/// <summary>
/// Reads the rates or counts of a cycle. The table may have a row for each period, a column for each day, or a row for
/// each day and a column for each time.
/// </summary>
sealed class ScheduleImport
{
    const int Day = ClockText.Day, ShortestMonth = 28;

    readonly ScheduleQuery schedule;
    readonly DataFile file;
    readonly TableHints hints;
    readonly ReadLog log;
    readonly string[] columns;
    readonly List<string[]> rows = [];
    readonly TableCells table;
    TableLayout? layout;

    ScheduleImport(string path, TableQuery query)
    {
        schedule = query.Schedule!;
        log = new(query.Source) { RefusesBlanks = true };
        string[] named = Headers.NamesIn([new(schedule.Columns, Meaning.Number)]);
        (file, hints) = Workbook.TableIn(new(path), query.Source.Hints with { KeepsRows = true }, named, log);
        columns = schedule.Columns.Count > 0 ? [.. schedule.Columns] : PeriodsInHeader();
        WantedColumn kind = query.Columns[0];
        WantedColumn[] wanted = columns is [] ? [kind] : [.. columns.Select(name => kind with { Name = name })];
        table = TableImport.Read(file, new(query.Source with { Hints = hints }, wanted), log, reader =>
        {
            layout = reader.Layout;
            rows.Add(reader.Row.ToArray());
        });
    }

    /// <exception cref="InvalidDataException">With a message for the user.</exception>
    public static TableCells Read(string path, TableQuery query) => new ScheduleImport(path, query).Steps();

    TableCells Steps()
    {
        Timetable timetable = Arrange() ?? Timetable.AsListed(table.Lines.Count, table.Columns.Length);
        Period?[] steps = timetable.Steps;
        if (steps.Count(step => step is null) is > 0 and var empty)
        {
            log.Note($"Its times were taken for a cycle of {Span(steps.Length * timetable.SecondsOfStep!.Value)} from "
                + $"midnight, in which {empty:N0} of {steps.Length:N0} periods have no row and get 0. "
                + $"{Timetable.Remedy}.");
        }

        List<T> ValuesIn<T>(Func<ColumnCells, List<T>> list) where T : struct => list(table.Columns[0]) is []
            ? []
            : [.. steps.Select(step => step is var (_, row, column) ? list(table.Columns[column])[row] : default)];
        var values = new ColumnCells { Wholes = ValuesIn(one => one.Wholes), Numbers = ValuesIn(one => one.Numbers) };
        var length = new ColumnCells { Numbers = timetable.SecondsOfStep is { } seconds ? [seconds] : [] };
        return table with
        {
            Lines = [.. steps.Select(step => table.Lines[step?.Row ?? 0])],
            Columns = [values, length],
        };

        static string Span(long seconds) => seconds == Day ? "a day" : $"{seconds / Day} days";
    }

    /// <summary>The headers that are days or times, as names. None unless a line has several.</summary>
    string[] PeriodsInHeader()
    {
        Separator[] usual = [Separator.Tab, Separator.Semicolon, Separator.Bar, Separator.Comma, Separator.Spaces];
        foreach ((_, Row[] lines) in LayoutFinder.CutFirstLines(file, hints, usual))
        {
            foreach ((Row header, Row below) in lines.Zip(lines.Skip(1)))
            {
                if (below.Count == header.Count && WeekdaysIn(header, below) is [_, _, _, ..] days)
                    return Array.ConvertAll(days, AsName);

                string[] names =
                    [.. header.ToArray().Skip(1).Where(name => !SummaryWords.IsOnlySumOrMean(name) && name != "")];
                bool hasLabel = !Cells.IsValue(header[0]) && PeriodLabel.Read($"{header[0]}", false) is null;
                bool arePeriods =
                    names.Length > 1 && names.All(name => PeriodLabel.Read(name, takesHours: true) is not null);
                if (hasLabel && arePeriods && below.Count == header.Count) return Array.ConvertAll(names, AsName);
                if (header.HasValues && header.Count > 1) break;
            }
        }

        return [];

        // The space keeps an hour from being taken for a column's number.
        static string AsName(string header) => $" {header}";
    }

    /// <summary>None if another column has numbers too, as that may be a day whose name is not known.</summary>
    static string[] WeekdaysIn(Row header, Row below)
    {
        string[] names = header.ToArray();
        static bool IsWeekday(string name) => PeriodLabel.Read(name, takesHours: false)?.Weekday is not null;
        static bool IsAccountedFor(string name, string cell) => IsWeekday(name) || SummaryWords.IsOnlySumOrMean(name)
            || PeriodColumns.SaysTime(name) || Cells.FormOf(cell) != Form.Number;
        return names.Zip(below.ToArray(), IsAccountedFor).Contains(false) ? [] : Array.FindAll(names, IsWeekday);
    }

    /// <summary>Null if the table says nothing of times.</summary>
    Timetable? Arrange()
    {
        if (layout is null) return null;
        PeriodLabel?[] across = [.. layout.Places.Select(place => PeriodLabel.Read(layout.NameOf(place[0]), true))];
        var labels = new PeriodColumns(layout, rows);
        if (across.Length > 1 && Array.TrueForAll(across, label => label is { NamesDay: false }))
            return DaysDown([.. across.Select(label => label!.Value.TimeOfDay!.Value)], labels);
        if (!schedule.UsesTimes) return null;

        int? named = schedule.TimesColumn is { } name ? FieldPlaces.Required(name, layout, file, "times") : null;
        int[]? times = labels.TimesOfDay(named);
        Calendar? days = across.Length > 1
            ? Calendar.Of(across, hints.DateOrder) ?? Calendar.InTurn(across.Length)
            : DaysIn(labels);
        if (times is null && named is not null && days is null)
            throw Refuse(0, $"the column '{schedule.TimesColumn}', which 'times' names, must have a time in every row");
        if (rows.Count * across.Length == 1) return null;
        if (times is null && (across.Length > 1 || !HasOneRowEach(days)))
        {
            if (labels.UnreadTimes() is { } unread)
                log.Note($"'{unread}' has no times such as 08:00, so the rows are taken in their order from time 0.");
            return null;
        }

        RefuseHalfDays(times ?? [], row => row);
        days ??= DaysFromFalls(times!, labels);
        IEnumerable<Period> periods =
            from column in Enumerable.Range(0, across.Length)
            from row in Enumerable.Range(0, rows.Count)
            select new Period(
                (long)days.Days[across.Length > 1 ? column : row] * Day + (times?[row] ?? 0), row, column);
        var timetable = Timetable.Of([.. periods], days.Length, labels.AreEnds, Refuse);
        if (labels.FirstNotLasting(timetable.SecondsOfStep!.Value) is not { } odd) return timetable;
        throw Refuse(odd, "the period does not last as long as the steps between the rows. "
            + $"Give the ends of uneven periods with 'until'. {Timetable.Remedy}");
    }

    Timetable DaysDown(int[] times, PeriodColumns labels)
    {
        Calendar days = (schedule.UsesTimes ? DaysIn(labels) : null) ?? Calendar.InTurn(rows.Count);
        Period[] periods =
        [
            .. from row in Enumerable.Range(0, rows.Count)
               from column in Enumerable.Range(0, times.Length)
               select new Period((long)days.Days[row] * Day + times[column], row, column),
        ];
        if (!schedule.UsesTimes) return new([.. periods.Cast<Period?>()], SecondsOfStep: null);
        RefuseHalfDays(times, _ => 0);
        return Timetable.Of(periods, days.Length, areEnds: times.Contains(Day) && !times.Contains(0), Refuse);
    }

    /// <summary>On a clock of 12 hours, the afternoon would be taken for the night.</summary>
    void RefuseHalfDays(int[] times, Func<int, int> rowOf)
    {
        const int Hour = ClockText.Hour;
        if (Array.Exists(times, time => time is < Hour or >= 13 * Hour)) return;
        for (int at = 1; at < times.Length; at++)
        {
            if (times[at - 1] < 11 * Hour || times[at] > 2 * Hour) continue;
            throw Refuse(rowOf(at), $"the times start again after noon. Write AM and PM, or 13:00. {Timetable.Remedy}");
        }
    }

    Calendar? DaysIn(PeriodColumns labels) =>
        labels.Days() is { } days ? Calendar.Of([.. days.Cast<PeriodLabel?>()], hints.DateOrder) : null;

    /// <summary>Months are not even, so their rows are left as they come.</summary>
    static bool HasOneRowEach(Calendar? days) =>
        days is { Days: [var first, var second, ..] all } && all.Distinct().Count() == all.Length
        && second - first < ShortestMonth;

    /// <summary>Times that all differ are of one day, in any order. Otherwise each fall begins the next.</summary>
    Calendar DaysFromFalls(int[] times, PeriodColumns labels)
    {
        int[] days = new int[times.Length];
        if (times.Distinct().Count() == times.Length) return new(days, Length: 1);
        for (int row = 1; row < times.Length; row++)
        {
            bool falls = times[row] < times[row - 1];
            if (falls && labels.BeginsGroup(row))
                throw Refuse(
                    row, $"the times start again under another label. Pick rows with 'where'. {Timetable.Remedy}");
            days[row] = days[row - 1] + (falls ? 1 : 0);
        }

        return new(days, days[^1] + 1);
    }

    InvalidDataException Refuse(int row, string problem) => Refusal.At(file.Path, table.Lines[row], problem);
}
