namespace Pdes.Hosting.Records;

/// <param name="Held">The lines that are dated at or past the checkpoint.</param>
sealed record TableMark(string Name, Extent Written, Lines Held);

/// <summary>What a checkpoint holds of a run's records.</summary>
/// <param name="Folder">The full path of the run's <c>--out</c>.</param>
sealed record RecordsMark(string Folder, TableMark[] Tables)
{
    public static RecordsMark? Read(ref MessagePackReader reader)
    {
        if (reader.ReadString() is not { } folder) return null;
        var tables = new TableMark[reader.ReadArrayHeader()];
        for (int table = 0; table < tables.Length; table++)
        {
            string name = reader.ReadString()!;
            var written = new Extent(Rows: reader.ReadInt64(), Bytes: reader.ReadInt64(), Hash: reader.ReadUInt64());
            tables[table] = new(name, written, Lines.Read(ref reader));
        }

        return new(folder, tables);
    }

    public static void Write(RecordsMark? mark, ref MessagePackWriter writer)
    {
        writer.Write(mark?.Folder);
        if (mark is null) return;
        writer.WriteArrayHeader(mark.Tables.Length);
        foreach ((string name, Extent written, Lines held) in mark.Tables)
        {
            writer.Write(name);
            writer.Write(written.Rows);
            writer.Write(written.Bytes);
            writer.Write(written.Hash);
            held.Write(ref writer);
        }
    }
}
