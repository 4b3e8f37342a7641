using Pdes.Fitting;
using Pdes.Scenarios;

namespace Pdes.Modeling;

/// <summary>Reads the key <c>file</c> and those beside it, and has the file read.</summary>
static class DataKeys
{
    /// <summary>Null after an error.</summary>
    public static double[]? Column(ScenarioKeys keys)
    {
        ColumnQuery query = WithSpan(keys, ReadQuery(keys));
        if (Open(keys, files => files.Column(query)) is not { } column) return null;
        if (keys.Quantity != Quantity.Time && column.Summary.IsInSeconds)
            keys.Reject("file", "its values are times, and must be plain numbers");
        keys.Reading.Columns.Add(column.Summary);
        return column.Values;
    }

    /// <summary>Null after an error.</summary>
    /// <param name="defineGap">Makes the duration that stands in for the trace's gaps.</param>
    public static Recording? Trace(ScenarioKeys keys, RecordingColumns extras, Func<Distribution, Duration> defineGap)
    {
        ColumnQuery column = ReadQuery(keys);
        bool hasSizes = extras.HasFlag(RecordingColumns.Size);
        string? service = extras.HasFlag(RecordingColumns.Service) ? OptionalColumn(keys, "service") : null;
        if (extras.HasFlag(RecordingColumns.Service)) column = WithSpan(keys, column);
        if (service is not null)
        {
            if (keys.Has("service_end")) keys.Reject("service_end", "give either this or 'service', not both");
            ShortClock? clock = HintKeys.ServiceClock(keys);
            column = column with { Hints = column.Hints with { HasServices = true, ServiceClock = clock } };
        }

        var query = new TraceQuery(column)
        {
            Start = keys.Has("start") ? ReadStart(keys, column.Unit is not null) : null,
            HasSizes = hasSizes,
            SizeColumn = hasSizes ? OptionalColumn(keys, "size") : null,
            ServiceColumn = service,
            ServiceUnit = service is null ? null : ReadUnit(keys, "service_unit"),
            ClassColumn = extras.HasFlag(RecordingColumns.Class) ? OptionalColumn(keys, "class") : null,
            Sorts = keys.Has("sort") ? keys.Flag("sort", fallback: false) : null,
            IsLocal = keys.Has("local") ? keys.Flag("local", fallback: false) : null,
        };
        bool isFitted = extras.HasFlag(RecordingColumns.Fit) && keys.Has("fit") && keys.Flag("fit", fallback: false);
        Recording? recording = Open(keys, files =>
        {
            (TraceFacts facts, ITraceRows rows) = files.Trace(query);
            keys.Resolved.Entries["start"] = Decimals.Parse(facts.Start) is { } number
                ? NodeOf(number)
                : new TextNode(facts.Start);
            if (isFitted) facts = facts with { Outline = TraceSample.OutlineOfFitted(facts.Outline, rows) };
            var read = new Recording(facts, rows, defineGap, services => keys.Define("service", services));
            if (isFitted) read.Fit = Fitted(keys, facts, rows, read.Gap);
            return read;
        });
        if (recording is null) keys.BlameForEmptyData();
        else if (isFitted) keys.Reading.Columns.Add(recording.Summary);
        else keys.Reading.Traces.Add(new(recording, keys));
        keys.Reading.HasRefusedTrace |= recording is null;
        return recording;
    }

    public static DataRows Rows(ScenarioKeys keys) =>
        new(keys, new(keys.Text("file"), []) { Unit = ReadUnit(keys, "unit"), Hints = HintKeys.Read(keys) });

    public static string[] Columns(ScenarioKeys keys, string key) =>
        [.. Items(keys, key).Select(item => ColumnName(keys, key, item))];

    public static string? OptionalColumn(ScenarioKeys keys, string key) =>
        keys.Has(key) ? ColumnName(keys, key, keys.Take(key, null)) : null;

    /// <summary>Null after an error.</summary>
    public static T? Open<T>(ScenarioKeys keys, Func<IDataFiles, T> open) where T : class
    {
        if (keys.HasErrors) return null;
        try
        {
            return open(keys.Reading.Files ?? throw new InvalidDataException("data files cannot be read here"));
        }
        catch (InvalidDataException error)
        {
            keys.Reject("file", error.Message);
            return null;
        }
    }

    static FittedSource Fitted(ScenarioKeys keys, TraceFacts facts, ITraceRows rows, Duration gap)
    {
        (long count, double first, double last, _, _) = facts.Outline;
        if (count < TraceSample.FewestRows)
            keys.Reject("fit", $"needs at least {TraceSample.FewestRows} rows, and '{facts.Summary.File}' has {count}");
        if (first == last) keys.Reject("fit", $"all rows of '{facts.Summary.File}' are at one time");
        if (facts.Summary.Rows > count)
            keys.Warn($"{facts.Summary.File}: only its first {TraceSample.MostRows:N0} rows were fitted.");
        return new(facts, rows, gap);
    }

    static ColumnQuery ReadQuery(ScenarioKeys keys) => new(keys.Text("file"), Columns(keys, "column"))
    {
        Unit = ReadUnit(keys, "unit"),
        Hints = HintKeys.Read(keys),
    };

    static ColumnQuery WithSpan(ScenarioKeys keys, ColumnQuery query)
    {
        (string[] starts, string[] ends) = (Columns(keys, "service_start"), Columns(keys, "service_end"));
        if (starts is not [] && ends is []) keys.Reject("service_start", "needs 'service_end'");
        return query with { StartColumns = starts, EndColumns = ends };
    }

    static string ColumnName(ScenarioKeys keys, string key, Node? node)
    {
        if (node is TextNode text) return text.Value;
        if (node is NumberNode { Whole: >= 1 and <= int.MaxValue and var number }) return $"{number}";
        keys.Expected(key, node, "a header in quotes, or a whole number from 1");
        return "";
    }

    static decimal? ReadUnit(ScenarioKeys keys, string key)
    {
        if (!keys.Has(key)) return null;
        string name = keys.Text(key);
        decimal? seconds = Units.SecondsIn(name) ?? Units.ExactSeconds(name);
        if (seconds is not > 0)
            keys.Reject(key, $"must be {Units.Known}, or a length such as \"100ns\", but is \"{name}\"");
        return seconds;
    }

    /// <summary>Text, which is the same when the resolved scenario is read again.</summary>
    static string? ReadStart(ScenarioKeys keys, bool hasUnit)
    {
        Node? node = keys.Take("start", null);
        string? text = (node as TextNode)?.Value.Trim();
        if (TraceQuery.First.Equals(text, StringComparison.OrdinalIgnoreCase)) return TraceQuery.First;
        decimal? number = text is null
            ? (node as NumberNode)?.Exact
            : Decimals.Parse(text) ?? (hasUnit ? null : Units.ExactSeconds(text));
        if (number is { } exact) return Decimals.Text(exact);
        if (text is null) keys.Expected("start", node, "a number, a date and time, or \"first\"");
        return text;
    }

    /// <summary>A number where one can hold all the digits, and otherwise text.</summary>
    static Node NodeOf(decimal number)
    {
        NumberNode node = decimal.IsInteger(number) && Math.Abs(number) <= long.MaxValue
            ? new((long)number)
            : new(Decimals.ToDouble(number));
        return node.Exact == number ? node : new TextNode(Decimals.Text(number));
    }

    public static List<Node> Items(ScenarioKeys keys, string key) => keys.Take(key, null) switch
    {
        null => [],
        ListNode list => list.Items,
        var one => [one],
    };
}
