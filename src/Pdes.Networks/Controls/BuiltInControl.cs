namespace Pdes.Networks.Controls;

enum ControlKind : byte
{
    NewReno,
    Cubic,
    Dctcp,
}

/// <summary>Any of the built-in congestion controls. NewReno needs no state.</summary>
struct BuiltInControl(ControlKind kind) : ICongestionControl
{
    Cubic cubic;
    Dctcp dctcp = new();

    public static Dictionary<string, object> ByName => new()
    {
        ["newreno"] = new BuiltInControl(ControlKind.NewReno),
        ["cubic"] = new BuiltInControl(ControlKind.Cubic),
        ["dctcp"] = new BuiltInControl(ControlKind.Dctcp),
    };

    public readonly bool UsesEcn => kind == ControlKind.Dctcp;

    [MethodImpl(AggressiveInlining)]
    public void OnAck(ref CongestionWindow window, in Acknowledgement ack)
    {
        if (kind == ControlKind.Dctcp) dctcp.OnAck(ref window, ack);
        else if (kind == ControlKind.Cubic) cubic.OnAck(ref window, ack);
        else window.GrowAsReno(ack);
    }

    public double OnLoss(in CongestionWindow window, in Loss loss) => kind switch
    {
        ControlKind.Dctcp => dctcp.OnLoss(window, loss),
        ControlKind.Cubic => cubic.OnLoss(window, loss),
        _ => loss.FlightSize / 2,
    };
}
