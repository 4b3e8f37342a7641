namespace Pdes.Modeling;

/// <summary>The keys that a model has looked for in one table. It is a plain list unless it grows long.</summary>
sealed class AskedKeys
{
    const int FewestListed = 4, MostListed = 24;

    ICollection<string> keys = new List<string>();

    public IEnumerable<string> All => keys;

    public void Add(string key)
    {
        if (Contains(key)) return;
        if (keys is List<string> { Count: MostListed }) keys = keys.ToHashSet(StringComparer.OrdinalIgnoreCase);
        if (keys is List<string> { Count: FewestListed } few) few.Capacity = MostListed;
        keys.Add(key);
    }

    public bool Contains(string key)
    {
        if (keys is not List<string> listed) return keys.Contains(key);
        foreach (string asked in listed)
            if (asked.Equals(key, StringComparison.OrdinalIgnoreCase)) return true;
        return false;
    }
}
