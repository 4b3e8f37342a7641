using System.IO.Compression;
using System.Text;
using Pdes.Data;
using Pdes.Hosting.Input;
using Pdes.Scenarios;

namespace Pdes.Hosting.Tests.Data;

/// <summary>What a scenario gets from a data file.</summary>
sealed record Read(double[] Values, int[] Sizes, DataSummary Summary)
{
    /// <summary>As in "Title 1, Total 2".</summary>
    public string Skips => string.Join(", ", Summary.Skipped.Select(skipped => $"{skipped.Reason} {skipped.Count}"));

    /// <param name="keys">Those beside <c>file</c>.</param>
    /// <exception cref="ScenarioException">The file is refused.</exception>
    public static Read Sample(string text, string keys = "") => Sample(Encoding.UTF8.GetBytes(text), keys);

    public static Read Sample(byte[] bytes, string keys = "") => Of(bytes, keys, table =>
        DataKeys.Column(table) is { } values ? new(values, [], table.Reading.Columns[0]) : null);

    public static Read Trace(string text, string keys = "") => Trace(Encoding.UTF8.GetBytes(text), keys);

    /// <summary>To the nanosecond.</summary>
    public static Read Trace(byte[] bytes, string keys = "") => Of(bytes, keys, table =>
    {
        if (table.AsRecording(hasSizes: table.Has("size")) is not { } trace) return null;
        trace.Gap.Bind(new(1e-9));
        long[] rows = [.. Enumerable.Range(0, (int)trace.Count)];
        int[] sizes = trace.LargestSize is null ? [] : Array.ConvertAll(rows, trace.SizeOf);
        return new(Array.ConvertAll(rows, row => trace.TicksOf(row) / 1e9), sizes, trace.Summary);
    });

    public static byte[] Gzip(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest)) gzip.Write(bytes);
        return packed.ToArray();
    }

    static Read Of(byte[] bytes, string keys, Func<ScenarioKeys, Read?> read)
    {
        using var scratch = new Scratch();
        using var shelf = new DataShelf();
        File.WriteAllBytes(scratch["data.csv"], bytes);
        var reading = new Reading(new DataFiles(scratch.Folder, new(), shelf));
        string inline = $"{{ file = 'data.csv'{(keys.Length > 0 ? ", " : "")}{keys} }}";
        var table = (TableNode)TomlTree.ParseValue(inline, "test");
        var tableKeys = new ScenarioKeys(table, "", reading);
        Read? found = read(tableKeys);
        tableKeys.RejectUnknownKeys();
        reading.ThrowIfFailed();
        return found!;
    }
}
