namespace Pdes.Kernel;

/// <summary>A list for each member of a group, all in one array. Count them, reserve them, and then add them.</summary>
struct LinkRows<T>(int members)
{
    int[] starts = [];

    /// <summary>Empty if no member has any.</summary>
    public T[] Items { get; private set; } = [];

    [MethodImpl(AggressiveInlining)]
    public readonly (int First, int End) Of(int member) => (starts[member], starts[member + 1]);

    public void Count(int member)
    {
        if (starts.Length == 0) starts = new int[members + 2];
        starts[member + 2]++;
    }

    /// <param name="padding">Items behind the last, for those who read a vector at a time.</param>
    public void Reserve(int padding = 0)
    {
        if (starts.Length == 0) return;
        for (int index = 2; index < starts.Length; index++) starts[index] += starts[index - 1];
        Items = new T[starts[^1] + padding];
    }

    public readonly void Add(int member, T item) => Items[starts[member + 1]++] = item;

    public readonly void Sort(Comparison<T> order)
    {
        for (int member = 0; member < members && Items.Length > 0; member++)
        {
            (int first, int end) = Of(member);
            if (end - first > 1) Items.AsSpan(first..end).Sort(order);
        }
    }
}
