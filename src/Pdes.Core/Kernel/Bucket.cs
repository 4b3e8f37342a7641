namespace Pdes.Kernel;

/// <summary>Unsorted events in a chain of chunks. Every chunk but the newest is full.</summary>
unsafe struct Bucket<TMessage> where TMessage : unmanaged
{
    public Event<TMessage>* Write;
    public Event<TMessage>* Limit;
    public Chunk* Newest;
    long chunkCount;

    static int EventsPerChunk => Math.Max(8, (2048 - Chunk.HeaderBytes) / sizeof(Event<TMessage>));

    public static int ChunkBytes => Chunk.HeaderBytes + EventsPerChunk * sizeof(Event<TMessage>);

    public readonly int Count => checked((int)(chunkCount * EventsPerChunk - (Limit - Write)));

    [MethodImpl(AggressiveInlining)]
    public static Event<TMessage>* First(Chunk* chunk) => (Event<TMessage>*)((byte*)chunk + Chunk.HeaderBytes);

    [MethodImpl(AggressiveInlining)]
    public readonly Event<TMessage>* End(Chunk* chunk) => chunk == Newest ? Write : First(chunk) + EventsPerChunk;

    public readonly ReadOnlySpan<Event<TMessage>> Events(Chunk* chunk) => new(First(chunk), (int)(End(chunk) - First(chunk)));

    [MethodImpl(AggressiveInlining)]
    public void Extend(Chunk* chunk)
    {
        chunk->Previous = Newest;
        Newest = chunk;
        chunkCount++;
        Write = First(chunk);
        Limit = Write + EventsPerChunk;
    }
}
