using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace Pdes.Data.Networks;

/// <summary>Reads node-link JSON, as NetworkX, D3 and TopoHub write it.</summary>
sealed class NodeLinkReader(byte[] bytes, string path)
{
    readonly int[] lineEnds = [.. Enumerable.Range(0, bytes.Length).Where(offset => bytes[offset] == '\n')];

    public static NetworkDocument Read(string text, string path)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        try
        {
            var lenient =
                new JsonDocumentOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };
            using JsonDocument json = JsonDocument.Parse(bytes, lenient);
            return new NodeLinkReader(bytes, path).Read(json.RootElement);
        }
        catch (JsonException error)
        {
            throw Refusal.At(path, 1 + error.LineNumber ?? 1, "this is not valid JSON");
        }
    }

    static JsonElement? Member(JsonElement? whole, string name) =>
        whole is { ValueKind: JsonValueKind.Object } table && table.TryGetProperty(name, out JsonElement part)
            ? part
            : null;

    /// <summary>A node of a grid has a list for its id.</summary>
    static string? TextOf(JsonElement? value) => value?.ValueKind switch
    {
        JsonValueKind.String => value.Value.GetString(),
        JsonValueKind.Number => value.Value.GetRawText(),
        JsonValueKind.Array => string.Join(',', value.Value.EnumerateArray().Select(item => TextOf(item))),
        _ => null,
    };

    NetworkDocument Read(JsonElement root)
    {
        JsonElement links = Member(root, "links") ?? Member(root, "edges")
            ?? throw new InvalidDataException($"'{path}' is JSON, but has no list of 'links' or 'edges'");
        bool isDirected = Member(root, "directed")?.ValueKind == JsonValueKind.True;
        var document = new NetworkDocument();
        if (Member(root, "nodes") is { } nodes) document.Nodes.AddRange(Items(nodes).Select(NodeOf));
        foreach (Element link in Items(links).Select(ElementOf))
            document.AddLink(link, link["source"] ?? link["from"], link["target"] ?? link["to"], isDirected);
        if (Member(Member(root, "graph"), "demands") is { } demands) document.Demands.AddRange(DemandsIn(demands));
        return document;
    }

    /// <summary>Where nodes have no ids, links name them by their places in the list.</summary>
    Element NodeOf(JsonElement written, int place)
    {
        Element node = ElementOf(written);
        node["id"] ??= $"{place}";
        if (node["pos"]?.Split(',') is not [var x, var y]) return node;
        node["x"] = x;
        node["y"] = y;
        return node;
    }

    Element ElementOf(JsonElement written)
    {
        var element = new Element(LineOf(written));
        foreach (JsonProperty attribute in Members(written)) element[attribute.Name] = TextOf(attribute.Value);
        return element;
    }

    IEnumerable<Element> DemandsIn(JsonElement bySource) =>
        from source in Members(bySource)
        from target in Members(source.Value)
        select new Element(LineOf(target.Value))
        {
            ["from"] = source.Name,
            ["to"] = target.Name,
            ["rate"] = TextOf(target.Value),
        };

    JsonElement.ArrayEnumerator Items(JsonElement list) => list.ValueKind == JsonValueKind.Array
        ? list.EnumerateArray()
        : throw Refusal.At(path, LineOf(list), "this must be a list");

    JsonElement.ObjectEnumerator Members(JsonElement table) => table.ValueKind == JsonValueKind.Object
        ? table.EnumerateObject()
        : throw Refusal.At(path, LineOf(table), "this must be an object, in braces");

    /// <summary>The parser keeps no places, but its values still lie in our bytes.</summary>
    long LineOf(JsonElement value)
    {
        bytes.AsSpan().Overlaps(JsonMarshal.GetRawUtf8Value(value), out int offset);
        return 1 + ~Array.BinarySearch(lineEnds, offset);
    }
}
