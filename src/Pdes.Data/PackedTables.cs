using System.Runtime.InteropServices;
using MessagePack;

namespace Pdes.Data;

/// <summary>The cells of a model's table as bytes.</summary>
static class PackedTables
{
    public static TableCells Read(ref MessagePackReader reader)
    {
        string path = reader.ReadString()!;
        List<long> lines = ReadList<long>(ref reader);
        var columns = new ColumnCells[reader.ReadArrayHeader()];
        for (int column = 0; column < columns.Length; column++)
        {
            columns[column] = new()
            {
                Wholes = ReadList<long>(ref reader),
                Numbers = ReadList<double>(ref reader),
                Texts = ReadTexts(ref reader),
            };
        }

        return new(path, lines, columns, PackedData.ReadSummary(ref reader));
    }

    public static void Write(TableCells table, ref MessagePackWriter writer)
    {
        writer.Write(table.Path);
        WriteList(table.Lines, ref writer);
        writer.WriteArrayHeader(table.Columns.Length);
        foreach (ColumnCells column in table.Columns)
        {
            WriteList(column.Wholes, ref writer);
            WriteList(column.Numbers, ref writer);
            WriteTexts(column.Texts, ref writer);
        }

        PackedData.Write(table.Summary, ref writer);
    }

    public static List<string> ReadTexts(ref MessagePackReader reader)
    {
        var texts = new List<string>();
        for (int left = reader.ReadArrayHeader(); left > 0; left--) texts.Add(reader.ReadString()!);
        return texts;
    }

    public static void WriteTexts(IReadOnlyList<string> texts, ref MessagePackWriter writer)
    {
        writer.WriteArrayHeader(texts.Count);
        foreach (string text in texts) writer.Write(text);
    }

    static List<T> ReadList<T>(ref MessagePackReader reader) where T : unmanaged =>
        [.. MemoryMarshal.Cast<byte, T>(reader.ReadByteArray())];

    static void WriteList<T>(List<T> values, ref MessagePackWriter writer) where T : unmanaged =>
        writer.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(values)));
}
