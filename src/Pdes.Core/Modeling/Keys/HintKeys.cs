using Pdes.Scenarios;

namespace Pdes.Modeling;

/// <summary>Reads the keys that say how a table is written, and which of its rows to keep.</summary>
static class HintKeys
{
    static readonly string[] ShortClocks = ["h:mm", "m:ss"], DigitClocks = ["hhmmss", "hhmm", "h.mm"];

    public static TableHints Read(ScenarioKeys keys)
    {
        int? clock = keys.Has("clock") ? keys.Choice("clock", [.. ShortClocks, .. DigitClocks]) : null;
        return new()
        {
            Separator = keys.Has("separator") ? ReadSeparator(keys) : null,
            DecimalMark = keys.Has("decimal") ? ".,"[keys.Choice("decimal", [".", ","])] : null,
            DateOrder = keys.Has("date_order")
                ? (DateOrders)(1 << keys.Choice("date_order", ["dmy", "mdy", "ymd"]))
                : null,
            ShortClock = clock < ShortClocks.Length ? (ShortClock)clock : null,
            DigitClock = clock >= ShortClocks.Length ? (DigitClock)(clock - ShortClocks.Length) : null,
            Sheet = DataKeys.OptionalColumn(keys, "sheet"),
            Where = keys.Has("where") ? ReadConditions(keys.Table("where")) : [],
            Missing = [.. DataKeys.Items(keys, "missing").Select(TextOf)],
            SkipLines = ReadLines(keys, "skip_lines"),
            KeepLines = ReadLines(keys, "keep_lines"),
        };
    }

    public static ShortClock? ServiceClock(ScenarioKeys keys) =>
        keys.Has("service_clock") ? (ShortClock)keys.Choice("service_clock", ShortClocks) : null;

    static RowCondition[] ReadConditions(ScenarioKeys where) =>
        [.. where.Written.Select(column => ReadCondition(where, column))];

    static RowCondition ReadCondition(ScenarioKeys where, string column)
    {
        if (!where.HasTable(column))
        {
            List<Node> values = DataKeys.Items(where, column);
            if (values is [] || values.Exists(value => value is ListNode or TableNode))
                where.Reject(column, "must be a value, a list of values, or { above = X, below = Y }");
            return new(column, [.. values.Select(TextOf)], Above: null, Below: null);
        }

        ScenarioKeys bounds = where.Table(column);
        string? Bound(string key) => bounds.Take(key, null) is { } node ? TextOf(node) : null;
        var condition = new RowCondition(column, [], Bound("above"), Bound("below"));
        if (condition is { Above: null, Below: null }) where.Reject(column, "needs 'above' or 'below'");
        return condition;
    }

    static Separator ReadSeparator(ScenarioKeys keys)
    {
        if (keys.Is("separator", "\t")) return Separator.Tab;
        if (keys.Is("separator", " ")) return Separator.Spaces;
        return (Separator)keys.Choice("separator", TableHints.SeparatorNames);
    }

    static LineSet ReadLines(ScenarioKeys keys, string key)
    {
        var ranges = new List<(long, long)>();
        foreach (Node item in DataKeys.Items(keys, key))
        {
            string[] ends = TextOf(item).Split('-', StringSplitOptions.TrimEntries);
            long[] lines = Array.ConvertAll(ends, end => long.TryParse(end, out long line) ? line : 0);
            if (lines.Length <= 2 && lines[0] >= 1 && lines[^1] >= lines[0]) ranges.Add((lines[0], lines[^1]));
            else keys.Expected(key, item, "line numbers or ranges, such as [3, \"10-20\"]");
        }

        return new([.. ranges]);
    }

    static string TextOf(Node node) => node is TextNode text ? text.Value : $"{node}";
}
