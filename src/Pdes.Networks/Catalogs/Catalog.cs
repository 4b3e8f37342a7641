namespace Pdes.Networks.Catalogs;

/// <summary>A queue discipline or a congestion control as a scenario has chosen it.</summary>
/// <param name="State">What each port or flow starts from, boxed as the catalog's type of state.</param>
sealed record Choice(string Name, bool IsBuiltIn, object State);

/// <summary>The queue disciplines, or the congestion controls, that a scenario can name.</summary>
sealed class Catalog
{
    readonly Type either;
    readonly Entry[] entries;

    /// <param name="either">The generic struct that holds one of two types.</param>
    /// <param name="builtIn">All are of one type.</param>
    public Catalog(Type either, IReadOnlyDictionary<string, object> builtIn) : this(
        either,
        builtIn.Values.First().GetType(),
        [.. builtIn.Select(named => new Entry(named.Key, IsBuiltIn: true, _ => named.Value))])
    {
    }

    Catalog(Type either, Type state, Entry[] entries)
    {
        this.either = either;
        this.entries = entries;
        State = state;
    }

    /// <summary>A struct that can be any of them.</summary>
    public Type State { get; }

    public IEnumerable<string> BuiltInNames => entries.Where(entry => entry.IsBuiltIn).Select(entry => entry.Name);

    public Catalog With<T>(string name, Func<ScenarioKeys, T> read) where T : unmanaged
    {
        if (Find(name) is not null) throw new ArgumentException($"The name '{name}' is taken.", nameof(name));
        Type wider = either.MakeGenericType(State, typeof(T));
        Entry Widened(Entry entry) => entry with { Read = keys => Make(isSecond: false, entry.Read(keys), null) };
        var added = new Entry(name, IsBuiltIn: false, keys => Make(isSecond: true, null, read(keys!)));
        return new(either, wider, [.. entries.Select(Widened), added]);

        object Make(bool isSecond, object? first, object? second) =>
            wider.GetConstructors()[0].Invoke([isSecond, first, second]);
    }

    /// <summary>A name, or a table with that as its <c>kind</c> and with keys of its own.</summary>
    public Choice Read(ScenarioKeys keys, string key)
    {
        ScenarioKeys table = keys.Table(key, "kind");
        Entry entry = entries[table.Choice("kind", Array.ConvertAll(entries, entry => entry.Name))];
        return new(entry.Name, entry.IsBuiltIn, entry.Read(table));
    }

    /// <summary>Null unless it is built in, and so has no keys.</summary>
    public Choice? BuiltIn(string name) =>
        Find(name) is { IsBuiltIn: true } entry ? new(entry.Name, IsBuiltIn: true, entry.Read(null)) : null;

    Entry? Find(string name) =>
        Array.Find(entries, entry => entry.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    sealed record Entry(string Name, bool IsBuiltIn, Func<ScenarioKeys?, object> Read);
}
