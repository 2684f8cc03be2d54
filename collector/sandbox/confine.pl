# Runs a program under Landlock (landlock(7)), and leaves none of its descendants behind.
#
#   confine.pl PRCTL                               prints the kernel's version of Landlock, or 0
#   confine.pl PRCTL RULE... -- PROGRAM ARGUMENT...  with rules such as read:/usr, list:/srv, write:/tmp/a and port:443
#
# Node cannot make these system calls. Perl can, is part of every Debian, and needs no compiler. Namespaces would need
# rights that the collector's unit gives up. PRCTL is the number of that call, which differs between processors.

use strict;
use warnings;

my ($CREATE_RULESET, $ADD_RULE, $RESTRICT_SELF) = (444, 445, 446);
my ($SET_PDEATHSIG, $SET_CHILD_SUBREAPER, $SET_NO_NEW_PRIVS) = (1, 36, 38);
my ($SIGTERM, $WNOHANG, $O_PATH) = (15, 1, 0x200000);
my ($RULE_PATH, $RULE_PORT) = (1, 2);
my ($EXECUTE, $WRITE_FILE, $READ_FILE, $READ_DIR, $MAKE_CHAR, $MAKE_BLOCK, $MAKE_SYM, $REFER, $TRUNCATE) =
  map { 1 << $_ } 0, 1, 2, 3, 6, 11, 12, 13, 14;
my $CONNECT_TCP = 2;
my $SCOPE_SOCKETS_AND_SIGNALS = 3;
# As shells report a program that cannot be started, and one that a signal ended.
my ($CANNOT_START, $SIGNALLED) = (126, 128);

my $prctl = 0 + shift;
my $version = syscall($CREATE_RULESET, 0, 0, 1);
unless (@ARGV) {
  print $version > 0 ? $version : 0;
  exit;
}
my @rules;
push @rules, shift while $ARGV[0] ne '--';
shift;

sub fail {
  print STDERR "The script was stopped: $_[0].\n";
  exit $CANNOT_START;
}

sub confine {
  my $all = ($REFER - 1) | ($version >= 2 ? $REFER : 0) | ($version >= 3 ? $TRUNCATE : 0);
  # The collector reads what a script leaves, and would follow a link to where the script may not go.
  my %rights = (
    list => $READ_DIR,
    read => $EXECUTE | $READ_FILE | $READ_DIR,
    write => $all & ~($MAKE_SYM | $MAKE_CHAR | $MAKE_BLOCK),
  );
  my $handled = pack 'QQQ', $all, $version >= 4 ? $CONNECT_TCP : 0, $version >= 6 ? $SCOPE_SOCKETS_AND_SIGNALS : 0;
  my $ruleset = syscall($CREATE_RULESET, $handled, length $handled, 0);
  fail("it cannot be confined ($!)") if $ruleset < 0;

  for (@rules) {
    my ($kind, $place) = split /:/, $_, 2;
    my ($type, $rule, $file);
    if ($kind eq 'port') {
      next if $version < 4;
      ($type, $rule) = ($RULE_PORT, pack 'QQ', $CONNECT_TCP, $place);
    } else {
      sysopen $file, $place, $O_PATH or next;
      my $fitting = -d $file ? $all : $EXECUTE | $WRITE_FILE | $READ_FILE | $TRUNCATE;
      ($type, $rule) = ($RULE_PATH, pack 'Ql', $rights{$kind} & $fitting, fileno $file);
    }
    syscall($ADD_RULE, $ruleset, $type, $rule, 0) == 0 or fail("it cannot be given $_ ($!)");
  }
  syscall($prctl, $SET_NO_NEW_PRIVS, 1, 0, 0, 0);
  syscall($RESTRICT_SELF, $ruleset, 0) == 0 or fail("it cannot be confined ($!)");
}

sub list_children {
  my @children;
  opendir my $processes, '/proc' or return;
  for my $pid (grep /^\d+$/, readdir $processes) {
    open my $file, '<', "/proc/$pid/status" or next;
    push @children, $pid if grep /^PPid:\s+$$\s/, <$file>;
  }
  return @children;
}

# Orphans become children of this process, also those that have left the group.
syscall($prctl, $SET_CHILD_SUBREAPER, 1, 0, 0, 0);
my ($script, $is_stopped);
$SIG{TERM} = sub { $is_stopped = 1; kill 'KILL', $script if $script };
syscall($prctl, $SET_PDEATHSIG, $SIGTERM, 0, 0, 0);

$script = fork // fail("it cannot be started ($!)");
if ($script == 0) {
  setpgrp;
  delete $ENV{PERL_BADLANG};
  # If memory runs out all the same, the kernel ends the script and not the collector.
  if (open my $file, '>', '/proc/self/oom_score_adj') { print $file 1000 }
  confine() if $version > 0;
  no warnings 'exec';
  exec { $ARGV[0] } @ARGV;
  fail("it cannot be started, so check its first line, and that scripts.read holds that program ($!)");
}

kill 'KILL', $script if $is_stopped;
1 until grep { $_ == $script || $_ < 0 } wait;
my $status = $?;
kill 'KILL', -$script;
while ((my $ended = waitpid -1, $WNOHANG) >= 0) {
  next if $ended;
  kill 'KILL', list_children();
  select undef, undef, undef, 0.01;
}
exit($status & 127 ? $SIGNALLED + ($status & 127) : $status >> 8);
