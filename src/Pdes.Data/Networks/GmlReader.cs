using System.Net;
using System.Text.RegularExpressions;
using Pidgin;
using static Pidgin.Parser;
using Chars = Pidgin.Parser<char>;

namespace Pdes.Data.Networks;

/// <summary>Reads GML, in which each key has a word, a quoted text or a list of further keys in brackets.</summary>
static partial class GmlReader
{
    const int MostDepth = 64;

    static readonly Parser<char, Unit> Blank =
        Whitespace.IgnoreResult().Or(Char('#').Then(AnyCharExcept('\n').SkipMany())).SkipMany();

    static readonly Parser<char, string> Word =
        Chars.Token(letter => !char.IsWhiteSpace(letter) && letter is not ('[' or ']' or '"')).AtLeastOnceString();

    static readonly Parser<char, string> Quoted = AnyCharExcept('"').ManyString().Between(Char('"'));

    // Each depth has a parser of its own, so that endless brackets are an error and do not overflow the stack.
    static readonly Parser<char, IEnumerable<Pair>> Whole = Enumerable.Range(0, MostDepth)
        .Aggregate(Chars.Fail<IEnumerable<Pair>>("its brackets nest too deeply"), (inner, _) => PairsAround(inner))
        .Before(Chars.End);

    public static bool Recognizes(string text) => Opening().IsMatch(text);

    public static NetworkDocument Read(string text, string path)
    {
        Result<char, IEnumerable<Pair>> parsed = Whole.Parse(text);
        if (parsed is { Success: false, Error: { } error })
        {
            string found = error.EOF ? "it ends too soon" : error.Message ?? $"'{error.Unexpected.Value}' is misplaced";
            throw Refusal.At(path, error.ErrorPos.Line, $"this is not valid GML, as {found}");
        }

        Pair[] graphs = [.. parsed.Value.Where(pair => pair.Is("graph"))];
        if (graphs is not [var graph]) throw new InvalidDataException($"'{path}' has {graphs.Length} graphs, not one");
        bool isDirected = graph.Inner.Any(pair => pair.Is("directed") && pair.Text == "1");
        var document = new NetworkDocument();
        document.Nodes.AddRange(graph.Inner.Where(pair => pair.Is("node")).Select(ElementOf));
        foreach (Element link in graph.Inner.Where(pair => pair.Is("edge")).Select(ElementOf))
            document.AddLink(link, link["source"], link["target"], isDirected);
        return document;
    }

    static Parser<char, IEnumerable<Pair>> PairsAround(Parser<char, IEnumerable<Pair>> inner)
    {
        Parser<char, Pair> value = OneOf(
            inner.Between(Char('['), Char(']')).Select(pairs => new Pair(Text: null, pairs)),
            Quoted.Or(Word).Select(text => new Pair(WebUtility.HtmlDecode(text), Inner: [])));
        Parser<char, Pair> pair = Map(
            (place, key, found) => found with { Line = place.Line, Key = key },
            Chars.CurrentPos, Word.Before(Blank), value.Before(Blank));
        return Blank.Then(pair.Many());
    }

    static Element ElementOf(Pair whole)
    {
        var element = new Element(whole.Line);
        IEnumerable<Pair> ofDrawing = whole.Inner.Where(pair => pair.Is("graphics")).SelectMany(pair => pair.Inner);
        foreach (Pair pair in ofDrawing.Where(pair => pair.Is("x") || pair.Is("y")).Concat(whole.Inner))
            element[pair.Key] = pair.Text;
        return element;
    }

    [GeneratedRegex(@"^[ \t]*graph\s*\[", RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex Opening();

    /// <param name="Text">Null for a list.</param>
    sealed record Pair(string? Text, IEnumerable<Pair> Inner)
    {
        public int Line { get; init; }

        public string Key { get; init; } = "";

        public bool Is(string key) => Key.Equals(key, StringComparison.OrdinalIgnoreCase);
    }
}
