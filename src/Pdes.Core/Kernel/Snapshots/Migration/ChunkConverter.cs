using System.Buffers;

namespace Pdes.Kernel;

/// <summary>Rewrites the chunks of <see cref="KernelSnapshot"/> in this build's shapes.</summary>
sealed class ChunkConverter
{
    readonly ArrayBufferWriter<byte> buffer = new();
    readonly MigratedMemory memory = new();
    readonly Population population;
    readonly Root events;
    readonly Root[] kinds;

    /// <param name="stored">Its kinds are in the order of the population's.</param>
    /// <exception cref="MisfitException">The shapes cannot be converted.</exception>
    public ChunkConverter(StateShapes stored, Population population)
    {
        this.population = population;
        var converter = new Converter();
        StateShapes current = population.Shapes;
        events = RootOf(stored.Event, current.Event, current.Event[nameof(Event<>.Message)].Shape.Name);
        kinds = [.. stored.Processes.Zip(current.Processes, (old, now) => RootOf(old.Slot, now.Slot, now.ShortName))];
        Changes = [.. converter.Changes.Distinct()];

        Root RootOf(Shape old, Shape now, string name) =>
            new(name, old.Bytes, now.Bytes, converter.Between(old, now, new(name, "")), IsSame: now.Reads(old));
    }

    /// <summary>In words, for the log.</summary>
    public string[] Changes { get; }

    public bool IsNeeded => !events.IsSame || !Array.TrueForAll(kinds, kind => kind.IsSame);

    public long ProcessesSeen { get; private set; }

    /// <summary>Takes a chunk of LPs or events. What it returns holds until the next call.</summary>
    /// <exception cref="MisfitException">A value cannot be converted.</exception>
    public ReadOnlyMemory<byte> Convert(ReadOnlyMemory<byte> chunk)
    {
        buffer.ResetWrittenCount();
        var reader = new MessagePackReader(chunk);
        var writer = new MessagePackWriter(buffer);
        var kind = (ChunkKind)reader.ReadInt32();
        writer.Write((int)kind);
        if (kind == ChunkKind.Lps) ConvertProcesses(ref reader, ref writer);
        else ConvertEvents(ref reader, ref writer);
        writer.Flush();
        return buffer.WrittenMemory;
    }

    void ConvertProcesses(ref MessagePackReader reader, ref MessagePackWriter writer)
    {
        while (!reader.End)
        {
            int id = reader.ReadInt32();
            ReadOnlySpan<byte> slot = reader.ReadSpan();
            memory.Begin(reader.ReadBytes()?.First ?? default);
            ProcessesSeen++;

            // The count of all ranks will show that there are too many.
            if (id >= population.Count) continue;
            Root kind = kinds[population.KindOf(id)];
            kind.CheckSize(slot.Length);
            writer.Write(id);
            writer.WriteBinHeader(kind.NewBytes);
            Write(kind, slot, ref writer);
            writer.Write(memory.Used);
        }
    }

    void ConvertEvents(ref MessagePackReader reader, ref MessagePackWriter writer)
    {
        events.CheckSize(reader.ReadInt32());
        ReadOnlySpan<byte> rest = reader.ReadSpan();
        writer.Write(events.NewBytes);
        writer.WriteBinHeader(rest.Length / events.OldBytes * events.NewBytes);
        for (; !rest.IsEmpty; rest = rest[events.OldBytes..]) Write(events, rest[..events.OldBytes], ref writer);
    }

    void Write(Root root, scoped ReadOnlySpan<byte> stored, ref MessagePackWriter writer)
    {
        Span<byte> converted = writer.GetSpan(root.NewBytes)[..root.NewBytes];
        converted.Clear();
        root.Convert(stored, converted, memory);
        writer.Advance(root.NewBytes);
    }

    sealed record Root(string Name, int OldBytes, int NewBytes, Conversion Convert, bool IsSame)
    {
        /// <summary>Only a checkpoint without shapes can fail this.</summary>
        public void CheckSize(int bytes)
        {
            if (bytes == OldBytes) return;
            throw new MisfitException($"{Name} had another size, and format 2 does not name its fields. "
                + "Resume once with the fields as they were, which writes a checkpoint that does.");
        }
    }
}
