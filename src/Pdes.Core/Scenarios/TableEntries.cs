namespace Pdes.Scenarios;

/// <summary>
/// A table's values in the order written, by keys whose case does not matter. A large network has a hundred thousand
/// tables of a few keys each, so only a long one gets an index.
/// </summary>
sealed class TableEntries
{
    const int MostUnindexed = 16;

    (string Key, Node Value)[] entries = [];
    Dictionary<string, int>? places;

    public int Count { get; private set; }

    public string[] Keys => Array.ConvertAll(entries[..Count], entry => entry.Key);

    public Node this[string key]
    {
        get => entries[PlaceOf(key)].Value;
        set
        {
            int place = PlaceOf(key);
            if (place >= 0) entries[place].Value = value;
            else Append(key, value);
        }
    }

    public Node? GetValueOrDefault(string key) => PlaceOf(key) is >= 0 and var place ? entries[place].Value : null;

    public ReadOnlySpan<(string Key, Node Value)>.Enumerator GetEnumerator() =>
        new ReadOnlySpan<(string, Node)>(entries, 0, Count).GetEnumerator();

    int PlaceOf(string key)
    {
        if (places is not null) return places.GetValueOrDefault(key, -1);
        for (int place = 0; place < Count; place++)
            if (entries[place].Key.Equals(key, StringComparison.OrdinalIgnoreCase)) return place;
        return -1;
    }

    void Append(string key, Node value)
    {
        if (Count == entries.Length) Array.Resize(ref entries, Math.Max(3, 3 * Count));
        entries[Count] = (key, value);
        Count++;
        if (Count <= MostUnindexed) return;
        places ??= new(StringComparer.OrdinalIgnoreCase);
        for (int place = places.Count; place < Count; place++) places[entries[place].Key] = place;
    }
}
