using Pdes.Routines.Tests.Programs;

namespace Pdes.Routines.Tests.Reference;

sealed class PlainTank
{
    readonly List<(Pour Pour, Request Request)> waiting = [];
    int level = Playbook.TankStart;

    public void Ask(Request request, Pour pour) => request.Join(waiting, (pour, request));

    public bool ServeOne() => ServeFirst(adds: false, most: level) || ServeFirst(adds: true, Playbook.TankSize - level);

    bool ServeFirst(bool adds, int most)
    {
        var first = waiting.Where(one => one.Pour.Adds == adds).OrderBy(one => one.Pour.Priority).FirstOrDefault();
        if (first.Pour is null || first.Pour.Amount > most) return false;
        waiting.Remove(first);
        level += adds ? first.Pour.Amount : -first.Pour.Amount;
        first.Request.Complete();
        return true;
    }
}

sealed class PlainStore(int capacity)
{
    readonly List<Entry> items = [], putters = [], getters = [];

    public void Put(Request request, object item, int priority) => request.Join(putters, new(request, item, priority));

    public void Get(Request request, int? parity, int priority)
    {
        request.Join(getters, new(request, parity, priority));
        Match();
    }

    public bool ServeOne()
    {
        if (items.Count == capacity || putters.MinBy(one => one.Priority) is not { } putter) return false;
        putters.Remove(putter);
        items.Add(putter);
        putter.Request.Complete();
        Match();
        return true;
    }

    void Match()
    {
        var matches =
            from one in getters.OrderBy(one => one.Priority)
            from other in items.OrderBy(other => other.Priority)
            where one.Value is not int parity || (int)other.Value! % 2 == parity
            select (one, other);
        if (matches.FirstOrDefault() is not ({ } getter, { } item)) return;
        getters.Remove(getter);
        items.Remove(item);
        getter.Request.Complete(item.Value);
    }

    sealed record Entry(Request Request, object? Value, int Priority);
}

sealed class PlainReply
{
    Request? asker;
    int? answer;
    bool isGivenUp;

    public void Wait(Request request)
    {
        asker = request;
        request.Withdraw = () => isGivenUp = true;
        if (answer is not null) request.Complete(answer);
    }

    public bool Give(int value)
    {
        if (isGivenUp) return false;
        answer = value;
        asker?.Complete(value);
        return true;
    }
}
