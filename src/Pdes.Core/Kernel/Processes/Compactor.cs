namespace Pdes.Kernel;

/// <summary>
/// Slides the collections that an LP can still reach to the start of its block. It runs between events, when every
/// handle is in the LP's state or in an item.
/// </summary>
sealed unsafe class Compactor
{
    readonly List<Reference> references = [];
    readonly Stack<(ItemRing Items, HandleMap Map)> unsearched = new();

    // A bit for each word of the block. A model that copies a handle reaches the same items twice.
    ulong[] seen = [];

    /// <summary>Finds the collections. Returns the bytes that they need, or null if a handle makes no sense.</summary>
    public int? Survey(byte* state, HandleMap map, Span<byte> block)
    {
        references.Clear();
        unsearched.Clear();
        int words = block.Length / (sizeof(int) * 64) + 1;
        if (seen.Length < words) seen = new ulong[2 * words];
        seen.AsSpan(0, words).Clear();

        var start = (byte*)Unsafe.AsPointer(ref block[0]);
        if (!TryFollow(state, map, block.Length)) return null;
        while (unsearched.TryPop(out (ItemRing Items, HandleMap Map) next))
        {
            for (int index = 0; index < next.Items.Count; index++)
            {
                int item = next.Items[index].Start.Value;
                if (IsNew(item) && !TryFollow(start + item, next.Map, block.Length)) return null;
            }
        }

        return ChoosePlaces();
    }

    /// <summary>Moves what the last <see cref="Survey"/> has found.</summary>
    public void Slide(Span<byte> block)
    {
        foreach (Reference reference in references) Unsafe.WriteUnaligned(reference.Holder, reference.NewOffset);
        int moved = 0;
        foreach (Reference reference in references)
        {
            if (reference.Offset != moved)
                block.Slice(reference.Offset, reference.Bytes).CopyTo(block[reference.NewOffset..]);
            moved = reference.Offset;
        }
    }

    bool IsNew(int offset)
    {
        (int word, int bit) = Math.DivRem(offset / sizeof(int), 64);
        bool isNew = (seen[word] & (1UL << bit)) == 0;
        seen[word] |= 1UL << bit;
        return isNew;
    }

    bool TryFollow(byte* value, HandleMap map, int used)
    {
        foreach ((HandleShape handle, HandleMap ofItem) in map.Handles)
        {
            ItemRing items = handle.Read(new(value, handle.End));
            if (items.Capacity == 0) continue;
            long bytes = (long)items.Capacity * items.ItemBytes;
            if (items.Offset < ProcessMemory.HeaderBytes || bytes < 0 || items.Offset + bytes > used) return false;
            references.Add(new() { Holder = value + handle.PlaceOfOffset, Offset = items.Offset, Bytes = (int)bytes });
            if (ofItem.Handles.Count > 0) unsearched.Push((items, ofItem));
        }

        return true;
    }

    int? ChoosePlaces()
    {
        Span<Reference> sorted = CollectionsMarshal.AsSpan(references);
        sorted.Sort();
        int used = ProcessMemory.HeaderBytes;
        Reference previous = default;
        foreach (ref Reference reference in sorted)
        {
            if (reference.Offset == previous.Offset)
            {
                reference.NewOffset = previous.NewOffset;
                continue;
            }

            if (reference.Offset < previous.Offset + previous.Bytes) return null;
            reference.NewOffset = used;
            used += (reference.Bytes + 7) & ~7;
            previous = reference;
        }

        return used;
    }

    struct Reference : IComparable<Reference>
    {
        /// <summary>Where the handle keeps its offset.</summary>
        public byte* Holder;

        public int Offset, Bytes, NewOffset;

        /// <summary>Of copies of one handle, the one that has grown the most comes first.</summary>
        public readonly int CompareTo(Reference other) =>
            Offset != other.Offset ? Offset.CompareTo(other.Offset) : other.Bytes.CompareTo(Bytes);
    }
}
