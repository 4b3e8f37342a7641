using System.Globalization;

namespace Pdes.Hosting.Input;

/// <summary>
/// Applies <c>--set KEY=VALUE</c>. In a dotted key, a table of a list is picked by its index from 0 or by its
/// <c>name</c>. With neither, the rest of the key applies to every table of the list.
/// </summary>
static class Overrides
{
    /// <param name="option">What errors name; null for a call of <c>With</c>.</param>
    /// <returns>A word that was taken for a key of each table, and may have been meant as the name of one.</returns>
    public static UnmatchedName? Apply(TableNode scenario, string assignment, string? option = "--set")
    {
        string[] sides = assignment.Split('=', 2);
        var origin = new Origin(option is null ? $"With(\"{sides[0]}\", {sides[^1]})" : $"{option} {assignment}", 0);
        string[] path = PathOf(sides[0]);
        if (sides is not [_, var value] || path.Contains(""))
            throw new ScenarioException(origin, "", "must have the form KEY=VALUE");
        if (path.Length > TomlTree.MaxDepth)
            throw new ScenarioException(origin, "", $"a key may have at most {TomlTree.MaxDepth} parts");
        return Set(scenario, path, () => TomlTree.ParseValue(value, origin.Source), origin);
    }

    /// <summary>The value that a key has, in the first table of those that it would set; null if it has none.</summary>
    public static Node? Find(TableNode scenario, string key) => Find(scenario, PathOf(key));

    static string[] PathOf(string key) =>
        key.Replace("]", "", StringComparison.Ordinal).Split(['.', '['], StringSplitOptions.TrimEntries);

    static Node? Find(Node? node, string[] path) => node switch
    {
        _ when path.Length == 0 => node,
        TableNode table => Find(table.Entries.GetValueOrDefault(path[0]), path[1..]),
        ListNode list when IndexOf(list, path[0], list.Origin) is { } index => Find(list.Items[index], path[1..]),
        ListNode list => Find(list.Items.FirstOrDefault(), path),
        _ => null,
    };

    static UnmatchedName? Set(Node node, string[] path, Func<Node> value, Origin origin)
    {
        switch (node)
        {
            case TableNode table when path.Length == 1:
                table.Entries[path[0]] = value();
                return null;
            case TableNode table:
                if (table.Entries.GetValueOrDefault(path[0]) is not (TableNode or ListNode))
                    table.Entries[path[0]] = new TableNode { Origin = origin };
                return Set(table.Entries[path[0]], path[1..], value, origin);
            case ListNode list when IndexOf(list, path[0], origin) is { } index:
                if (path.Length > 1) return Set(list.Items[index], path[1..], value, origin);
                list.Items[index] = value();
                return null;
            case ListNode list:
                foreach (Node item in list.Items) Set(item, path, value, origin);
                string[] names = [.. list.Items.Select(NameOf).OfType<string>()];
                return path.Length > 1 && names.Length > 0 ? new(origin, path[0], names) : null;
            default:
                throw new ScenarioException(origin, path[0], $"cannot be set inside {node}");
        }
    }

    static int? IndexOf(ListNode list, string word, Origin origin)
    {
        int named = list.Items.FindIndex(item => word.Equals(NameOf(item), StringComparison.OrdinalIgnoreCase));
        if (named >= 0) return named;
        if (!int.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out int index)) return null;
        int count = list.Items.Count;
        if (index < count) return index;
        throw new ScenarioException(origin, "", $"there is no item {index}: the list has {count}, numbered from 0");
    }

    static string? NameOf(Node item) =>
        item is TableNode table && table.Entries.GetValueOrDefault("name") is TextNode name ? name.Value : null;
}
