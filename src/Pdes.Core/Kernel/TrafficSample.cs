namespace Pdes.Kernel;

/// <summary>Who sent an event, and to whom.</summary>
readonly record struct Delivery(int From, int To);

/// <summary>
/// Some of the events that a rank has run, evenly spread over all of them and in their order. Once it is full it drops
/// every other one and takes half as many, so a long run pays next to nothing for it.
/// </summary>
/// <param name="capacity">An even number.</param>
sealed class TrafficSample(int capacity)
{
    const int FirstSpacing = 64, WidestSpacing = 1 << 29;

    // Each receiver is known by its index on this rank.
    readonly Delivery[] deliveries = new Delivery[capacity];
    int count;
    ulong draws;

    /// <summary>The mean number of events for each one that is kept.</summary>
    public int Spacing { get; private set; } = FirstSpacing;

    public int EventsUntilNext { get; private set; } = FirstSpacing;

    /// <param name="events">At most <see cref="EventsUntilNext"/>.</param>
    [MethodImpl(AggressiveInlining)]
    public void Pass(int events, in Envelope last)
    {
        EventsUntilNext -= events;
        if (EventsUntilNext == 0) Keep(new(last.Sender, last.Target));
    }

    /// <summary>With the ids of the receivers.</summary>
    public Delivery[] Deliveries(Partition partition, int rank) =>
        Array.ConvertAll(deliveries[..count], delivery => delivery with { To = partition.IdOf(rank, delivery.To) });

    void Keep(Delivery delivery)
    {
        deliveries[count] = delivery;
        count++;
        if (count == capacity)
        {
            count /= 2;
            for (int kept = 0; kept < count; kept++) deliveries[kept] = deliveries[2 * kept];
            Spacing = Math.Min(2 * Spacing, WidestSpacing);
        }

        // A fixed spacing could fall in step with the model.
        draws++;
        EventsUntilNext = Spacing / 2 + (int)(SplitMix.Mix(draws) & (uint)(Spacing - 1));
    }
}
