package dev.synapt.internal.engine;

import org.jspecify.annotations.Nullable;

/**
 * The rounds of a loop that fall to one thread. Every thread of a {@link Team} walks the whole
 * pass, and leaves each loop once all its rounds are done. A thread that works alone gets every
 * round.
 *
 * <pre>{@code
 * for (int y = share.first(0, 56, 1); y < 56; y = share.next()) { ... }
 * if (share.begins()) { ...; share.ends(); }
 * }</pre>
 */
public final class Share {
  private static final int OVER = Integer.MAX_VALUE;

  private @Nullable Team team;
  private int member;
  private long loop;
  private int tried;
  private int start;
  private int rounds;
  private int step;
  private int at;
  private int limit;

  Share() {}

  /** Starts a loop, and returns this thread's first value, or else one past the end. */
  public int first(int from, int end, int stride) {
    step = stride;
    if (team == null) {
      at = from;
      limit = end;
      return from;
    }
    loop++;
    tried = 0;
    start = from;
    rounds = Math.max(0, (end - from + stride - 1) / stride);
    return nextPart(team);
  }

  /** This thread's next value, or else one past the end. */
  public int next() {
    at += step;
    if (at < limit || team == null) {
      return at;
    }
    team.finishPart();
    return nextPart(team);
  }

  /** Whether work that cannot be divided falls to this thread, which then calls {@link #ends}. */
  public boolean begins() {
    return first(0, 1, 1) == 0;
  }

  /** Lets the other threads go on. */
  public void ends() {
    next();
  }

  /** Takes a place in a team for one pass, or with null leaves it. */
  void join(@Nullable Team joined, int place) {
    team = joined;
    member = place;
    loop = 0;
  }

  /** Its own part comes first, then any that nobody has begun. */
  private int nextPart(Team own) {
    int parts = own.size();
    while (tried < parts) {
      int part = (member + tried++) % parts;
      if (own.claim(part, loop)) {
        at = start + roundsBefore(part, parts) * step;
        limit = start + roundsBefore(part + 1, parts) * step;
        if (at < limit) {
          return at;
        }
        own.finishPart();
      }
    }
    own.await(loop);
    return OVER;
  }

  private int roundsBefore(int part, int parts) {
    return (int) (((long) rounds * part + parts - 1) / parts);
  }
}
