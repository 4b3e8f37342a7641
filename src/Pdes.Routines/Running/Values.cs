namespace Pdes.Routines;

/// <summary>The values that routines return and pass to each other, which must be plain bytes.</summary>
static class Values
{
    public const int MostBytes = 1024;

    [MethodImpl(AggressiveInlining)]
    public static int BytesOf<T>() =>
        RuntimeHelpers.IsReferenceOrContainsReferences<T>() || Unsafe.SizeOf<T>() > MostBytes
            ? throw Unfit(typeof(T))
            : Unsafe.SizeOf<T>();

    /// <summary>Where a nullable has its value.</summary>
    public static Nest InNullable<T>() where T : struct
    {
        T? whole = default(T);
        return NestOf(in whole, in Nullable.GetValueRefOrDefaultRef(in whole));
    }

    public static Nest NestOf<TWhole, TPart>(scoped ref readonly TWhole whole, scoped ref readonly TPart part)
    {
        BytesOf<TWhole>();
        nint offset = Unsafe.ByteOffset(in Unsafe.As<TWhole, TPart>(ref Unsafe.AsRef(in whole)), in part);
        return new((ushort)offset, (ushort)Unsafe.SizeOf<TPart>());
    }

    static RoutineException Unfit(Type type) => new(
        $"a {type.Name} cannot be returned or passed on, as that takes a plain value of at most {MostBytes} bytes. "
        + "Use a number, an enum or a struct of those, and for one of the model's objects its index");
}
