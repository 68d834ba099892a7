using Nanowatt.Chains;
using Nanowatt.Parameters;
using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Power.Bluetooth;

[BlockType("radio", BlockRole.Power, "A Bluetooth LE link that sends whatever feeds it, and passes that on unchanged.")]
internal sealed record RadioParameters : BlockParameters
{
    // Bytes around a notification's payload: preamble 1, access address 4, header 2, L2CAP 4, ATT 3, CRC 3.
    private const int Framing = 17;

    // The central's empty packet, in bytes, and the gap in seconds that follows each packet.
    private const int EmptyPacket = 10;
    private const double FrameSpace = 150e-6;
    private const double AirRate = 1e6;

    [Parameter("The supply.", Unit = "V", Min = 0.9, Max = 5)]
    public double Supply { get; init; } = 3.3;

    [Parameter(
        "Bytes of data in a packet: 20 for Bluetooth 4.0, up to 244 with the length extension.",
        Min = 1,
        Max = 244
    )]
    public int Payload { get; init; } = 20;

    [Parameter("The most packets that the central takes in one connection event.", Min = 1, Max = 1000)]
    public int PacketsPerEvent { get; init; } = 6;

    [Parameter(
        "The time between connection events. The radio sleeps through those that it does not need.",
        Unit = "s",
        Min = 7.5e-3,
        Max = 4
    )]
    public double ConnectionInterval { get; init; } = 7.5e-3;

    [Parameter("The longest that it sleeps, and so the longest that data waits.", Unit = "s", Min = 7.5e-3, Max = 16)]
    public double Latency { get; init; } = 1;

    [Parameter("The current while it transmits.", Unit = "A", Max = 1)]
    public double TransmitCurrent { get; init; } = 4.9e-3;

    [Parameter("The current while it listens or turns around.", Unit = "A", Max = 1)]
    public double ReceiveCurrent { get; init; } = 4.9e-3;

    [Parameter(
        "The energy of a connection event apart from its data: "
            + "starting the crystal, running the stack, finding the central.",
        Unit = "J",
        Max = 1e-2
    )]
    public double EventEnergy { get; init; } = 12e-6;

    [Parameter("The current between events, with the sleep clock and retained memory.", Unit = "A", Max = 1e-2)]
    public double SleepCurrent { get; init; } = 1.4e-6;

    public override Timing? InputTiming => null;

    public override bool TakesManyChannels => true;

    /// <summary>The most payload bits a second that the link carries.</summary>
    public double Capacity => 8.0 * Payload * PacketsPerEvent / ConnectionInterval;

    private static double ListeningTime => (8 * EmptyPacket / AirRate) + (2 * FrameSpace);

    /// <summary>The energy to send bits in a number of packets, each answered by an empty one.</summary>
    public double PacketEnergy(double packets, double bits)
    {
        double sending = TransmitCurrent * ((8 * Framing * packets) + bits) / AirRate;
        double listening = ReceiveCurrent * ListeningTime * packets;
        return Supply * (sending + listening);
    }

    public override string? Conflict()
    {
        if (Latency < ConnectionInterval)
        {
            return "latency is shorter than connection_interval, and the radio can wake only at a connection event. "
                + "Raise latency.";
        }

        double longestEvent = PacketsPerEvent * ((8 * (Framing + Payload) / AirRate) + ListeningTime);
        if (longestEvent > ConnectionInterval)
        {
            return $"a full connection event lasts {Quantity.Format(longestEvent, "s")}, "
                + "longer than connection_interval. Raise that, or lower packets_per_event or payload.";
        }

        return null;
    }

    public override Block Build(BlockContext context) => new Radio(this, context);
}

/// <summary>
/// Queues what it is given, and wakes when it has a full connection event to send or has slept for its latency.
/// Packets and events are not rounded up, so a short run gives the power of a long one.
/// </summary>
internal sealed class Radio(RadioParameters link, BlockContext context) : Block
{
    private readonly DataMeter data = context.Data();
    private double packets;
    private double events;

    public override SignalInfo Output => context.Input;

    private double Load => data.Bits / context.Run.Duration / link.Capacity;

    public override Chunk Process(Chunk input)
    {
        data.Count(input);
        if (input.IsLast)
        {
            Book();
        }

        return input;
    }

    public override IEnumerable<Finding> Findings() => [new RadioFinding(packets, events, Load, context.Run.Duration)];

    private void Book()
    {
        // Sparse data goes out in part-filled packets, one at each waking that has anything to send.
        double wakings = context.Run.Duration / link.Latency;
        packets = data.Bits > 0 ? Math.Max(data.Bits / (8 * link.Payload), Math.Min(wakings, data.Samples)) : 0;
        events = Math.Max(wakings, packets / link.PacketsPerEvent);
        context.Energy("packets").Spend(link.PacketEnergy(packets, data.Bits));
        context.Energy("connection_events").Spend(events * link.EventEnergy);
        context.Energy("sleep").Draw(link.Supply * link.SleepCurrent);
        if (Load > 1)
        {
            string given = Quantity.Format(Load * link.Capacity, "bit/s");
            context.Warn(
                $"the link carries {Quantity.Format(link.Capacity, "bit/s")} but is given {given}; "
                    + "its power is that of sending it all. Send less, or raise payload or packets_per_event."
            );
        }

        if (data.Samples > 0 && data.Bits == 0)
        {
            context.Warn("its input is analog, so it sends nothing. Feed it from a converter or a detector.");
        }
    }
}
