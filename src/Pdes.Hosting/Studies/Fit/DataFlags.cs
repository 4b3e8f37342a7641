using System.CommandLine;

namespace Pdes.Hosting.Studies.Fit;

/// <summary>The keys beside <c>file</c>, as flags.</summary>
sealed class DataFlags
{
    static readonly (string Key, string Description)[] Known =
    [
        ("column", "A header, or a number from 1. Repeat it to join a date and a time."),
        ("unit", "The unit of plain numbers, such as ms."),
        ("service_end", "The column of the time at which each row's work ended."),
        ("size", "For traffic, the column of sizes."),
        ("service", "For traffic, the column of service times."),
        ("sheet", "A workbook's sheet."),
        .. ((string[])
        [
            "service_start", "service_unit", "service_clock", "class", "start", "sort", "decimal", "date_order",
            "clock", "separator", "missing", "skip_lines", "keep_lines",
        ]).Select(key => (key, $"As the key {key}.")),
    ];

    readonly Option<string[]>[] flags = Array.ConvertAll(Known, known =>
        new Option<string[]>(
            $"--{known.Key.Replace('_', '-')}")
        { HelpName = "VALUE", Description = known.Description });

    readonly Option<string[]> where = new("--where")
    {
        HelpName = "COLUMN=VALUE",
        Description = "Keep only these rows. COLUMN>X and COLUMN<Y give bounds. Repeatable.",
    };

    public Option[] All => [.. flags, where];

    /// <exception cref="BadInputException">A condition is badly written.</exception>
    public TableNode TableOf(ParseResult parsed, string file)
    {
        TableNode table = TomlText.Table(("file", new TextNode(file)));
        foreach ((Option<string[]> flag, (string key, _)) in flags.Zip(Known))
        {
            if (parsed.GetValue(flag) is not [_, ..] given) continue;
            Node[] values = Array.ConvertAll(given, text => ValueOf(text, flag.Name));
            table.Entries[key] = values is [var only] ? only : TomlText.List(values);
            table.Entries[key].Origin = new(flag.Name, 0);
        }

        if (parsed.GetValue(where) is [_, ..] conditions) table.Entries["where"] = Conditions(conditions);
        table.Origin = table.Entries["file"].Origin = new("fit", 0);
        return table;
    }

    /// <summary>A header may look like anything, so only a whole number, a flag or a list is more than text.</summary>
    static Node ValueOf(string text, string flag) =>
        text is "true" or "false" or ['[' or '{', .., ']' or '}']
            || (long.TryParse(text, out long whole) && $"{whole}" == text)
            ? TomlTree.ParseValue(text, flag)
            : new TextNode(text);

    TableNode Conditions(string[] conditions)
    {
        var table = new TableNode { Origin = new(where.Name, 0) };
        foreach (string condition in conditions)
        {
            int at = condition.IndexOfAny(['=', '>', '<']);
            if (at <= 0 || condition[at - 1] == '!' || condition[(at + 1)..] is ['=' or '>', ..])
                throw new BadInputException($"--where: '{condition}' is not COLUMN=VALUE, COLUMN>X or COLUMN<Y.");
            (string column, Node value) = (condition[..at].Trim(), ValueOf(condition[(at + 1)..].Trim(), where.Name));
            if (table.Entries.GetValueOrDefault(column) is { } known && known is TableNode == (condition[at] == '='))
                throw new BadInputException($"--where: give '{column}' either values or bounds, not both.");
            table.Entries[column] = (condition[at], table.Entries.GetValueOrDefault(column)) switch
            {
                ('=', null) => value,
                ('=', ListNode earlier) => TomlText.List([.. earlier.Items, value]),
                ('=', { } earlier) => TomlText.List([earlier, value]),
                (var sign, var earlier) =>
                    WithBound(earlier as TableNode ?? new(), sign == '>' ? "above" : "below", value),
            };
        }

        return table;
    }

    static TableNode WithBound(TableNode bounds, string key, Node value)
    {
        bounds.Entries[key] = value;
        return bounds;
    }
}
