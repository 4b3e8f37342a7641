namespace Pdes.Kernel;

/// <summary>The steps that follow the conversion of a collection's own fields.</summary>
static class Collections
{
    /// <summary>Items that have grown move to the end of the block.</summary>
    public static Conversion Items(Shape stored, Shape current, Conversion convert)
    {
        HandleShape oldHandle = new(stored), newHandle = new(current);
        return (from, to, memory) =>
        {
            ItemRing old = oldHandle.Read(from);
            ItemRing now = old with { ItemBytes = newHandle.Item.Bytes };
            if (old.Capacity > 0 && now.ItemBytes > old.ItemBytes)
                now = now with { Offset = memory.Allocate((long)now.Capacity * now.ItemBytes) };
            newHandle.Move(to, now.Offset);

            // An item's own collections may move the block while it is converted.
            Span<byte> item = old.Count == 0 ? [] : new byte[now.ItemBytes];
            for (int index = 0; index < old.Count; index++)
            {
                item.Clear();
                convert(memory.Stored.Span[old[index]], item, memory);
                item.CopyTo(memory.Used[now[index]]);
            }
        };
    }

    /// <summary>A map's table goes by the bits of its keys.</summary>
    public static Conversion Rehashing(Shape map, Place place) =>
        TypedConversion.Of(typeof(MapMender<>), [map.Type!.GenericTypeArguments[0]], map, place);

    /// <summary>The ranks of a heap's items may have changed with them. If not, none moves.</summary>
    public static Conversion Reordering(Shape heap) =>
        TypedConversion.Of(typeof(HeapMender<>), heap.Type!.GenericTypeArguments, heap);

    sealed class MapMender<TKey>(Shape map, Place place) : TypedConversion where TKey : unmanaged
    {
        readonly HandleShape entriesHandle = HandleShape.Of(map["entries"]), tableHandle = HandleShape.Of(map["table"]);
        readonly Range keyBytes = map["entries"].Shape.Item!["Key"].Bytes;

        public override void Convert(ReadOnlySpan<byte> from, Span<byte> to, MigratedMemory memory)
        {
            ItemRing entries = entriesHandle.Read(to), slots = tableHandle.Read(to);
            Span<int> table = MemoryMarshal.Cast<byte, int>(memory.Used[slots.Offset..])[..slots.Count];
            table.Clear();
            for (int index = 0; index < entries.Count; index++)
            {
                TKey key = KeyAt(index);
                int slot = (int)KeyBits<TKey>.Hash(key) & (table.Length - 1);
                for (; table[slot] != 0; slot = (slot + 1) & (table.Length - 1))
                    if (KeyBits<TKey>.AreEqual(KeyAt(table[slot] - 1), key)) throw SameKeys();
                table[slot] = index + 1;
            }

            TKey KeyAt(int index) => MemoryMarshal.Read<TKey>(memory.Used[entries[index]][keyBytes]);
        }

        MisfitException SameKeys() => new(
            $"two keys of {place} would become the same. Keep the fields of {typeof(TKey).Name} that tell them apart.");
    }

    sealed class HeapMender<T>(Shape heap) : TypedConversion where T : unmanaged, IRanked
    {
        readonly HandleShape handle = HandleShape.Of(heap["items"]);

        public override void Convert(ReadOnlySpan<byte> from, Span<byte> to, MigratedMemory memory)
        {
            ItemRing items = handle.Read(to);
            for (int top = items.Count / 2 - 1; top >= 0; top--) Sink(top);

            void Sink(int parent)
            {
                for (int child = 2 * parent + 1; child < items.Count; child = 2 * child + 1)
                {
                    if (child + 1 < items.Count && Precedes(child + 1, child)) child++;
                    if (!Precedes(child, parent)) return;
                    (At(child), At(parent)) = (At(parent), At(child));
                    parent = child;
                }
            }

            bool Precedes(int one, int other) => At(one).Rank.CompareTo(At(other).Rank) < 0;

            ref T At(int index) => ref MemoryMarshal.AsRef<T>(memory.Used[items[index]]);
        }
    }
}
