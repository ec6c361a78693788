(* [same] proves that two statements differ only in spelling. Of a run it uses signs, and the
   equations among its hypotheses, so it cannot prove both sides from a theorem. *)
From Perseus Require Export Meaning Geometry.
From Perseus Require Import Updates.

Lemma raised_positive b e : 0 < b -> raised b e = Rpower b e.
Proof. intros. unfold raised. destruct (Req_EM_T b 0); lra. Qed.

Lemma raised_whole n b e : e = INR n -> 0 <= b -> raised b e = b ^ n.
Proof.
  intros -> [Positive | <-]; [rewrite raised_positive by assumption; now apply Rpower_pow |].
  unfold raised. destruct (Req_EM_T 0 0); [| easy]. destruct n, (Req_EM_T _ 0) as [Zero | Other]; try easy.
  - now apply (not_0_INR (S n)) in Zero.
  - now rewrite pow_i by lia.
Qed.

Lemma raised_half n b e : 2 * e = INR n -> 0 < b -> raised b e = √b ^ n.
Proof.
  intros Half Positive. rewrite raised_positive, <- Rpower_pow, <- Rpower_sqrt, Rpower_mult by sign. f_equal. lra.
Qed.

Lemma optimal_exponent n b : 0 < b -> √b ^ (3 * S n - 1) = Rpower b ((3 * S n - 1) / 2).
Proof.
  intros. rewrite <- raised_positive by assumption. symmetry. apply raised_half; [| assumption].
  rewrite minus_INR, mult_INR by lia. cbn [INR]. lra.
Qed.

Lemma root_below n b y : 0 < b -> 0 < y -> raised b (2 / (S n + 1)) <= y <-> b <= √y ^ (S n + 1).
Proof.
  intros Hb Hy. rewrite raised_positive by assumption. assert (Root : 0 < Rpower b (2 / (S n + 1))) by apply exp_pos.
  assert (Back : √(Rpower b (2 / (S n + 1))) ^ (S n + 1) = b).
  { rewrite <- (raised_half _ _ ((S n + 1) / 2)), raised_positive, Rpower_mult by (easy || (rewrite plus_INR; cbn [INR]; lra)).
    replace (2 / _ * _) with 1 by (field; sign). now apply Rpower_1. }
  rewrite <- Back at 2. split; intros Below.
  - apply power_le; [sign | now apply sqrt_le_1_alt].
  - apply sqrt_le_0; [lra | lra |]. apply (power_le_inverse (S n + 1)); [lia | sign | assumption].
Qed.

Lemma sum_from_1 f n : range_sum f 1 (n + 1) = sum f n.
Proof. unfold range_sum. rewrite Nat.add_sub. apply sum_equal. intros. f_equal. lia. Qed.

Lemma same_excess a b a' b' : b - a = b' - a' -> a <= b <-> a' <= b'.
Proof. lra. Qed.
Lemma same_parts (A B A' B' : Prop) : A <-> A' -> (A' -> B <-> B') -> A /\ B <-> A' /\ B'.
Proof. tauto. Qed.
Lemma same_consequence (A B A' B' : Prop) : A <-> A' -> (A' -> B <-> B') -> (A -> B) <-> (A' -> B').
Proof. tauto. Qed.
Lemma same_everywhere {A} (B B' : A -> Prop) : (forall x, B x <-> B' x) -> (forall x, B x) <-> forall x, B' x.
Proof. firstorder. Qed.
Lemma same_somewhere {A} (B B' : A -> Prop) : (forall x, B x <-> B' x) -> (exists x, B x) <-> exists x, B' x.
Proof. firstorder. Qed.
Lemma both_conditions {A} (B C D : A -> Prop) : (forall x, B x /\ C x -> D x) <-> forall x, B x -> C x -> D x.
Proof. firstorder. Qed.
Lemma condition_first {A} (B : Prop) (C : A -> Prop) : (B -> forall x, C x) <-> forall x, B -> C x.
Proof. firstorder. Qed.
Lemma times_below a b c : 0 < c -> a * c <= b <-> a <= b / c.
Proof. intros. assert (b / c * c = b) by (field; lra). nra. Qed.
Lemma not_below a b : a <= b <-> ~ b < a.
Proof. lra. Qed.

Lemma root_above y a : 0 <= a -> (exists z, is_root y z /\ a <= z) <-> a ^ 2 <= y.
Proof.
  intros Ha. split; [intros (z & [_ <-] & ?); now apply power_le |]. intros Below.
  assert (0 <= y) by nra. exists (√y). repeat split; [sign | now apply pow2_sqrt |].
  apply (power_le_inverse 2); [lia | sign | now rewrite pow2_sqrt].
Qed.

(* A supremum with a positive factor, on the smaller side, stands for every point. *)
Lemma sup_below {A} c (among : A -> Prop) f (small large : R -> R) : (exists u, among u) -> 0 < c ->
  (forall y, large y - small y = large 0 - small 0 - c * y) ->
  (exists y, is_sup among f y /\ small y <= large y) <-> forall u, among u -> small (f u) <= large (f u).
Proof.
  intros [start Inside] Positive Affine. pose (most := (large 0 - small 0) / c).
  assert (Bound : forall y, small y <= large y <-> y <= most).
  { intros y. assert (c * most = large 0 - small 0) by (unfold most; field; lra). specialize (Affine y). nra. }
  split.
  - intros (y & [Above _] & Small) u Hu. rewrite Bound in *. apply Rle_trans with y; eauto.
  - intros All. assert (Upper : is_upper_bound (fun y => exists u, among u /\ y = f u) most).
    { intros y (u & Hu & ->). now apply Bound, All. }
    destruct (completeness _ (ex_intro _ _ Upper)) as [y Sup]; [eauto |].
    exists y. split; [exact Sup | now apply Bound, Sup].
Qed.

Section Vectors.
Context {E : Space}.
Lemma dot_range_sum f n z : ⟨range_vector_sum f 1 (n + 1), z⟩ = ∑ k ≤ n, ⟨f k, z⟩.
Proof. unfold range_vector_sum. rewrite dot_vector_sum. apply (sum_from_1 (fun k => ⟨f k, z⟩)). Qed.

Lemma negated_sum weight (y : nat -> V) n :
  (-1 · range_vector_sum (fun k => weight k · y k) 1 (n + 1) = vector_sum (fun k => - weight k · y k) n)%V.
Proof.
  apply same_vector. intros z. rewrite scale_left, dot_range_sum, dot_vector_sum, <- sum_scale.
  apply sum_equal. intros. expand. ring.
Qed.
End Vectors.

Ltac numerals := change (INR 1) with 1; replace (INR 4) with 4 by (cbn; lra).
Ltac exponent := clear; rewrite ?plus_INR, ?mult_INR, ?S_INR; change (INR 0) with 0; lra.
Ltac spell_power b e order := first
  [ rewrite (raised_whole order b e) by (exponent || sign)
  | rewrite (raised_whole (S order) b e) by (exponent || sign)
  | rewrite (raised_whole (S order + 1) b e) by (exponent || sign)
  | rewrite (raised_whole (2 * S order) b e) by (exponent || sign)
  | rewrite (raised_half 1 b e) by (exponent || sign)
  | rewrite (raised_half (S order) b e) by (exponent || sign)
  | rewrite (raised_half (S order + 1) b e) by (exponent || sign)
  | rewrite (raised_positive b e) by sign ].

Ltac spell :=
  rewrite ?sum_from_1;
  repeat match goal with H : ?a = _ |- context [?a] => rewrite H end; cbv beta;
  repeat match goal with |- context [v (?k + 1)] => replace (v (k + 1)) with (v (S k)) by now rewrite Nat.add_1_r end;
  repeat match goal with |- context [Rmax ?a 0] => rewrite (Rmax_left a 0) by sign end;
  repeat match goal with |- context [raised ?b ?e] => let order := constr:(q) in spell_power b e order end.

(* To [field], f y and f z are unrelated. Give them one spelling wherever they are equal. *)
Ltac align find why := repeat match goal with |- ?ours = ?theirs =>
  find ours ltac:(fun a => lazymatch theirs with context [a] => fail | _ =>
  find theirs ltac:(fun b => lazymatch ours with context [b] => fail | _ => replace a with b by why end) end) end.

Ltac sums term use := match term with context [sum ?f ?n] => use (sum f n) end.
Ltac norms term use := match term with context [@norm ?E ?y] => use (@norm E y) end.
Ltac dots term use := match term with context [@dot ?E ?y ?z] => use (@dot E y z) end.
Ltac powers term use := match term with context [Rpower ?b ?e] => use (Rpower b e) end.

Ltac algebra := let order := constr:(q) in unfold Rdiv; rewrite ?Rinv_mult;
  first [ring | rewrite ?pow_add, <- ?(tech_pow_Rmult _ order), ?fact_simpl, ?mult_INR; field; sign].

(* Coq's own comparison unfolds the reals, and takes long to say no. *)
Ltac identical := lazymatch goal with |- _ ?a ?b => constr_eq a b; reflexivity end.

Ltac equal := identical || lazymatch goal with
  | |- @eq R _ _ => spell;
    align sums ltac:(idtac; lazymatch goal with |- sum _ ?n = sum _ ?n => apply sum_equal; intros; equal end);
    align norms ltac:(idtac; first [rewrite norm_swap; identical | apply (f_equal norm); equal]);
    align dots ltac:(idtac; apply (f_equal2 dot); equal);
    align powers ltac:(idtac; apply (f_equal2 Rpower); equal);
    algebra
  | |- _ => apply same_vector; intro; unfold sub; repeat rewrite ?add_left, ?scale_left; spell; algebra
  end.

Ltac same := cbv beta; identical || lazymatch goal with
  | |- _ <= _ <-> _ <= _ => apply same_excess; equal
  | |- _ /\ _ <-> _ /\ _ => apply same_parts; [| intro]; same
  | |- (forall _ : ?A, _) <-> _ =>
    lazymatch type of A with Prop => apply same_consequence; [| intro] | _ => apply same_everywhere; intro end; same
  | |- (exists _, is_root _ _ /\ _) <-> _ => eapply iff_trans; [apply root_above; sign | same]
  end.

(* For a formula with a supremum, which has this factor. *)
Ltac by_points factor unfolded := cbv beta; lazymatch goal with |- (exists y, is_sup ?among ?f y /\ @?small y <= @?large y) <-> _ =>
  eapply iff_trans;
  [apply (sup_below factor among f small large); [eauto | sign | intro; cbv beta; unfolded; equal] |] end.

Section Run.
Context {P : Problem} {A : Run}.

Lemma peak_is_best k z : projection X (x0 + s k) z <-> X z /\ forall u, X u -> score k u <= score k z.
Proof.
  apply same_parts; [easy | intros _]. apply same_everywhere. intros u. apply same_consequence; [easy | intros _].
  rewrite norm_le_squared. unfold score. expand. lra.
Qed.

Lemma at_the_peak k w : (exists z, projection X (x0 + s k) z /\ w = z) <-> X w /\ forall u, X u -> score k u <= score k w.
Proof. rewrite <- peak_is_best. split; [now intros (z & ? & ->) | eauto]. Qed.

(* Lemma 4.1 without its u, which cancels, and without E_0, which is 0. *)
Lemma descent_by_energy y : X x0 ->
  (forall E0 ET u, energy 0 E0 -> energy T ET -> X u -> regret u <= E0 - ET + ⟨s T, u - x0⟩ - y) <->
  exists ET, is_sup X (score T) ET /\ regret x0 <= - ET - y.
Proof.
  intros X0. assert (First : energy 0 0).
  { split; [intros ? (u & _ & ->); rewrite score_at_start; generalize (pow2_ge_0 (‖u - x0‖)); lra |].
    intros ? Above. apply Above. exists x0. split; [exact X0 | rewrite score_at_start; expand; lra]. }
  split.
  - intros All. destruct (completeness (fun y => exists u, X u /\ y = score T u)) as [ET Last]; [| eauto |].
    + exists (‖s T‖ ^ 2 / 2). intros ? (u & _ & ->). generalize (dot_nonnegative (u - x0 - s T)). unfold score. expand. lra.
    + exists ET. split; [exact Last |]. generalize (All _ _ x0 First Last X0). expand. lra.
  - intros (E & Last & Bound) E0 ET u H0 HT _. rewrite (is_lub_u _ _ _ H0 First), (is_lub_u _ _ _ HT Last).
    enough (regret u = regret x0 + ⟨s T, u - x0⟩) by lra.
    unfold regret. rewrite dot_s, <- sum_plus. apply sum_equal. intros. expand. ring.
Qed.
End Run.
