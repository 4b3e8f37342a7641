using System.Globalization;
using System.Runtime.InteropServices;
using Pdes.Data.Traces;

namespace Pdes.Data.Graphs;

/// <summary>
/// Gives each id a ticket as it is first seen. At the end, numbers become nodes in rising order, and names in the
/// order of their tickets.
/// </summary>
sealed class NodeIds(bool areNames)
{
    // Ids below this are looked up in an array, which is quicker and smaller than a dictionary.
    const int SmallIds = 1 << 23;

    readonly Dictionary<string, int> named = [];
    readonly Dictionary<long, int> large = [];
    readonly List<long> numbers = [];

    // One more than the ticket.
    int[] small = [];

    public int Count => areNames ? named.Count : numbers.Count;

    /// <summary>Null unless it is a whole number from 0 without leading zeros. pandas may write 7 as 7.0.</summary>
    public static long? NumberOf(ReadOnlySpan<char> cell)
    {
        if (cell is [.., '.', '0']) cell = cell[..^2];
        if (cell is ['0', _, ..]) return null;
        return long.TryParse(cell, NumberStyles.None, CultureInfo.InvariantCulture, out long id) ? id : null;
    }

    /// <summary>Null if the cell is no id.</summary>
    public int? TicketOf(ReadOnlySpan<char> cell)
    {
        if (areNames) return TicketOfName(cell.Contains('"') ? Cells.Unescaped(cell) : cell);
        if (NumberOf(cell) is not { } id) return null;
        if (id < SmallIds && id >= small.Length) Array.Resize(ref small, (int)Math.Min(SmallIds, 2 * id + 1));
        ref int entry = ref id < SmallIds
            ? ref small[id]
            : ref CollectionsMarshal.GetValueRefOrAddDefault(large, id, out _);
        if (entry > 0) return entry - 1;
        numbers.Add(id);
        entry = numbers.Count;
        return entry - 1;
    }

    /// <summary>Stores the names, and returns the node of each ticket.</summary>
    public int[] Finish(SpooledGraph graph)
    {
        int[] tickets = [.. Enumerable.Range(0, Count)];
        if (!areNames) CollectionsMarshal.AsSpan(numbers).Sort(tickets.AsSpan());
        var starts = new SpoolBuffer<long>(graph.NameStarts);
        var letters = new SpoolBuffer<char>(graph.Letters);
        starts.Add(0);
        foreach (string name in areNames ? named.Keys : numbers.Select(id => $"{id}"))
        {
            foreach (char letter in name) letters.Add(letter);
            starts.Add(letters.Count);
        }

        starts.Flush();
        letters.Flush();
        int[] nodes = new int[Count];
        for (int node = 0; node < nodes.Length; node++) nodes[tickets[node]] = node;
        return nodes;
    }

    /// <summary>Whether, after <see cref="Finish"/>, numbers were left out between the least and greatest.</summary>
    public bool HasGaps => !areNames && numbers[^1] - numbers[0] >= numbers.Count;

    int TicketOfName(ReadOnlySpan<char> name)
    {
        var byText = named.GetAlternateLookup<ReadOnlySpan<char>>();
        if (byText.TryGetValue(name, out int known)) return known;
        byText[name] = named.Count;
        return named.Count - 1;
    }
}
