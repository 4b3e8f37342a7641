namespace Pdes.Data.Networks;

/// <summary>A node, link or demand, with its attributes as they are written.</summary>
sealed class Element(long line)
{
    readonly Dictionary<string, string> attributes = new(StringComparer.OrdinalIgnoreCase);

    public long Line => line;

    public IEnumerable<string> Names => attributes.Keys;

    /// <summary>Null if it has none.</summary>
    public string? this[string name]
    {
        get => attributes.GetValueOrDefault(name);
        set
        {
            if (!string.IsNullOrWhiteSpace(value)) attributes[name] = value.Trim();
        }
    }
}

/// <summary>
/// What the three formats of networks have in common. A link's ends are its <c>from</c> and <c>to</c>.
/// </summary>
sealed class NetworkDocument
{
    public List<Element> Nodes { get; } = [];

    public List<Element> Links { get; } = [];

    public List<Element> Demands { get; } = [];

    /// <summary>Null if the file is in none of the formats, and so may be a table.</summary>
    /// <exception cref="InvalidDataException">With a message for the user.</exception>
    public static NetworkDocument? Read(string path)
    {
        string text = TextFile.Read(path);
        NetworkDocument? document = text.AsSpan().TrimStart() switch
        {
            ['{', ..] => NodeLinkReader.Read(text, path),
            ['<', ..] => GraphMlReader.Read(text, path),
            _ => GmlReader.Recognizes(text) ? GmlReader.Read(text, path) : null,
        };
        return document is { Links: [] } ? throw new InvalidDataException($"'{path}' has no links") : document;
    }

    public void AddLink(Element link, string? from, string? to, bool isDirected)
    {
        link["from"] = from;
        link["to"] = to;
        link["directed"] = isDirected ? "1" : "0";
        Links.Add(link);
    }
}
