(* If F is uniformly monotone, O(κ^(1/γ)) subproblems of the anchored method halve a bound on R^(p+1). *)
From Perseus Require Import AnchoredDescent AnchoredRate Theorem_3_2.

Theorem anchored_restart_holds : anchored_restart.
Proof.
  intros P Q A N μ star Finished Uniform [Solution Near] Halving.
  destruct (monotone_is_minty_holds P p μ star Uniform Solution) as (Hμ & Xstar & Minty).
  pose proof (residue_after N star Finished Xstar Near) as Residue. unfold halving in Halving.
  destruct Finished as (_ & Hη & Ht & HD & _ & _ & Passes). destruct N; [cbn [Λ] in Halving; lra |].
  specialize (Minty _ (proj1 (Passes (S N) ltac:(lia)))). multiply Minty by (2 * Λ (S N)).
  multiply Halving by (D ^ 2). multiply_goal (2 * Λ (S N) * μ). rewrite (pow_add D). unfold contraction.
  cbn [pow] in *. lra.
Qed.

Lemma rounds_of_a_restart {P : Problem} {Q : Parameters} μ (N : nat) : 0 < η -> 0 <= t -> 0 < D -> 0 < μ ->
  Un_cv (euler γ) Γ -> ~ halving μ N -> N <= Rpower (2 * round_rate) (1 / γ) * Rpower (L / μ) (1 / γ).
Proof.
  intros Hη Ht HD Hμ Limit Early. destruct N; [cbn [INR]; sign |]. apply Rnot_le_lt, Rlt_le in Early.
  pose proof (Γ_positive Limit). rewrite Rpower_mult_distr by (unfold round_rate, growth; sign).
  replace (INR (S N)) with (Rpower (Rpower (S N) γ) (1 / γ))
    by (rewrite Rpower_mult; replace (γ * _) with 1 by (field; sign); apply Rpower_1; sign).
  apply Rle_Rpower_l; [sign | split; [sign |]].
  destruct (Λ_between Hη HD Limit N) as [Floor _]. rewrite <- S_INR in Floor. multiply Floor by (μ * D ^ q).
  assert (Small : μ * D ^ q * (Λ 1 * (Rpower (S N) γ / Γ)) <= 1 + t) by lra.
  multiply Small by (Γ / (μ * D ^ q * Λ 1)). unfold round_rate, growth. cbn [Λ] in Small. rearrange Small.
Qed.

Theorem anchored_restart_count_holds : anchored_restart_count.
Proof.
  intros P Q A N n μ star Finished Limit Lasting Hμ Solution Early. assert (Hc : 0 < c) by apply Lasting.
  pose proof (count_within_reach (N + 1) n ltac:(now rewrite Nat.add_sub)
                (solution_within_reach _ Solution) Limit Lasting) as Count.
  destruct Finished as (_ & Hη & Ht & HD & _). pose proof (rounds_of_a_restart μ N Hη Ht HD Hμ Limit Early) as Few.
  pose proof (hard_cost_positive Hc). assert (0 < cost) by (unfold cost, round_cost; sign). multiply Few by cost.
  rewrite plus_INR in Count. change (INR 1) with 1 in Count. unfold restart_cost, start, cost, round_cost in *. lra.
Qed.
