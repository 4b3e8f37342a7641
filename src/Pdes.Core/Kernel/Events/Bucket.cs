namespace Pdes.Kernel;

/// <summary>Unsorted events in a chain of trays. Every tray but the newest is full.</summary>
unsafe struct Bucket<TMessage> where TMessage : unmanaged
{
    public Event<TMessage>* Write;
    public Event<TMessage>* Limit;
    public Tray* Newest;
    long trayCount;

    static int EventsPerTray => Math.Max(8, (2048 - Tray.HeaderBytes) / sizeof(Event<TMessage>));

    public static int TrayBytes => Tray.HeaderBytes + EventsPerTray * sizeof(Event<TMessage>);

    public readonly int Count => checked((int)(trayCount * EventsPerTray - (Limit - Write)));

    [MethodImpl(AggressiveInlining)]
    public static Event<TMessage>* First(Tray* tray) => (Event<TMessage>*)((byte*)tray + Tray.HeaderBytes);

    [MethodImpl(AggressiveInlining)]
    public readonly Event<TMessage>* End(Tray* tray) => tray == Newest ? Write : First(tray) + EventsPerTray;

    public readonly ReadOnlySpan<Event<TMessage>> Events(Tray* tray) =>
        new(First(tray), (int)(End(tray) - First(tray)));

    [MethodImpl(AggressiveInlining)]
    public void Extend(Tray* tray)
    {
        tray->Previous = Newest;
        Newest = tray;
        trayCount++;
        Write = First(tray);
        Limit = Write + EventsPerTray;
    }
}
