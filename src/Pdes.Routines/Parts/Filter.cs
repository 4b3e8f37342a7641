namespace Pdes.Routines;

/// <summary>The test of a store's items, in a form that needs to know the type of its argument no longer.</summary>
abstract class Filter<T> where T : unmanaged
{
    public abstract int ArgumentBytes { get; }

    public static Filter<T> Of(Stage stage, long id)
    {
        if (stage.Filters.TryGetValue(id, out object? known)) return (Filter<T>)known;
        object test = stage.References.Find(id)!;
        Filter<T> filter = test is Func<T, bool> plain ? new Plain(plain) : WithArgument(test);
        stage.Filters[id] = filter;
        return filter;
    }

    public abstract bool Accepts(T item, ReadOnlySpan<byte> argument);

    static Filter<T> WithArgument(object test)
    {
        Type filter = typeof(With<>).MakeGenericType(test.GetType().GenericTypeArguments[..2]);
        return (Filter<T>)Activator.CreateInstance(filter, test)!;
    }

    sealed class Plain(Func<T, bool> test) : Filter<T>
    {
        public override int ArgumentBytes => 0;

        public override bool Accepts(T item, ReadOnlySpan<byte> argument) => test(item);
    }

    sealed class With<TArgument>(Func<T, TArgument, bool> test) : Filter<T> where TArgument : unmanaged
    {
        public override int ArgumentBytes => Unsafe.SizeOf<TArgument>();

        public override bool Accepts(T item, ReadOnlySpan<byte> argument) =>
            test(item, MemoryMarshal.Read<TArgument>(argument));
    }
}
