using System.Xml;
using System.Xml.Linq;

namespace Pdes.Data.Networks;

/// <summary>Reads GraphML, whose attributes are declared as keys, each perhaps with a default.</summary>
static class GraphMlReader
{
    public static NetworkDocument Read(string text, string path)
    {
        XElement root = Parse(text, path);
        XElement[] graphs = [.. root.Descendants().Where(element => element.Name.LocalName == "graph")];
        if (root.Name.LocalName != "graphml") throw new InvalidDataException($"'{path}' is XML, but not GraphML");
        if (graphs is not [var graph]) throw new InvalidDataException($"'{path}' has {graphs.Length} graphs, not one");

        XElement[] keys = [.. Children(root, "key")];
        ILookup<string?, string> namesById = keys.ToLookup(key => Value(key, "id"), NameOf);
        bool isDirected = Value(graph, "edgedefault") == "directed";
        var document = new NetworkDocument();
        foreach (XElement node in Children(graph, "node"))
        {
            document.Nodes.Add(ElementOf(node));
            document.Nodes[^1]["id"] = Value(node, "id");
        }

        foreach (XElement edge in Children(graph, "edge"))
        {
            bool isOneWay = Value(edge, "directed") is { } own ? own == "true" : isDirected;
            document.AddLink(ElementOf(edge), Value(edge, "source"), Value(edge, "target"), isOneWay);
        }

        return document;

        Element ElementOf(XElement written)
        {
            var element = new Element(((IXmlLineInfo)written).LineNumber);
            foreach (XElement key in keys.Where(key => Value(key, "for") is null or "all" || IsFor(key, written)))
                element[NameOf(key)] = Children(key, "default").FirstOrDefault()?.Value;
            foreach (XElement data in Children(written, "data").Where(data => !data.HasElements))
                element[namesById[Value(data, "key")].FirstOrDefault() ?? Value(data, "key") ?? ""] = data.Value;

            // yEd keeps a node's name in its drawing.
            XElement? drawn = written.Descendants().FirstOrDefault(part => part.Name.LocalName == "NodeLabel");
            element["label"] ??= drawn?.Value;
            return element;
        }
    }

    static XElement Parse(string text, string path)
    {
        try
        {
            using var reader = XmlReader.Create(new StringReader(text), new() { DtdProcessing = DtdProcessing.Ignore });
            return XElement.Load(reader, LoadOptions.SetLineInfo);
        }
        catch (XmlException error)
        {
            throw Refusal.At(path, Math.Max(1, error.LineNumber), $"this is not valid XML. {error.Message}");
        }
    }

    static bool IsFor(XElement key, XElement element) => Value(key, "for") == element.Name.LocalName;

    static string NameOf(XElement key) => Value(key, "attr.name") ?? Value(key, "id") ?? "";

    static string? Value(XElement element, string attribute) => element.Attribute(attribute)?.Value;

    static IEnumerable<XElement> Children(XElement parent, string name) =>
        parent.Elements().Where(child => child.Name.LocalName == name);
}
