namespace Pdes.Modeling;

/// <summary>The names that have been given, each as a hash of 64 bits, as a large network has half a million.</summary>
sealed class NameSet
{
    // Open addressing, at most half full. 0 marks a free slot.
    ulong[] slots = new ulong[64];
    int count;

    /// <summary>False if it is there already.</summary>
    public bool Add(string name)
    {
        ulong hash = 0;
        foreach (char letter in name) hash = SplitMix.Combine(hash, letter);
        if (!Place(hash | 1, slots)) return false;
        count++;
        if (2 * count > slots.Length) Grow();
        return true;
    }

    static bool Place(ulong hash, ulong[] slots)
    {
        int mask = slots.Length - 1;
        int slot = (int)(hash >> 32) & mask;
        while (slots[slot] != 0 && slots[slot] != hash) slot = (slot + 1) & mask;
        bool isNew = slots[slot] == 0;
        slots[slot] = hash;
        return isNew;
    }

    void Grow()
    {
        ulong[] more = new ulong[2 * slots.Length];
        foreach (ulong hash in slots)
            if (hash != 0) Place(hash, more);
        slots = more;
    }
}
